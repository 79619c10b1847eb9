/** What unudf takes on. docs/cli.md lists these for users. */

const MEGABYTE = 1024 * 1024;

/** A file on disk. Most of a large notebook is its outputs. */
export const MAX_FILE_BYTES = 200 * MEGABYTE;

/** The code in one file. */
export const MAX_CODE_LENGTH = 2 * MEGABYTE;

/** A larger file of JSON, YAML or the like is data, and is not searched for names. */
export const MAX_SETTINGS_BYTES = MEGABYTE;

/** A folder with more files of JSON, XML or text, or with no ending, holds data. */
export const MAX_SETTINGS_IN_FOLDER = 100;

/** The UDFs of one file. Each fix has the file analysed anew. */
export const MAX_UDFS_IN_FILE = 1000;

/** The files and folders that are looked at in the search for a UDF's uses. */
export const MAX_PROJECT_ENTRIES = 200_000;

export function inMegabytes(size: number): string {
  return `${Math.ceil((size / MEGABYTE) * 10) / 10} MB`;
}

/** The file is passed over. The message is a sentence about it. */
export class LimitExceeded extends Error {}
