export interface Settings {
  /** `spark.sql.ansi.enabled`: overflow, bad casts and division by zero fail. */
  readonly ansi: boolean;
  /** `spark.sql.session.timeZone`: a region such as `Europe/Paris`, or an offset. */
  readonly timeZone: string;
}

export const DEFAULT_SETTINGS: Settings = { ansi: true, timeZone: "UTC" };
