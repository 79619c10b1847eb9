/** Prettier, with the project's own settings, or else with those that the file shows. */

import { createRequire } from "node:module";
import type { Options } from "prettier";

interface SynchronousPrettier {
  format(text: string, options: Options): string;
  resolveConfig(
    path: string,
    options: { editorconfig: boolean; useCache: boolean },
  ): Options | null;
}

let prettier: SynchronousPrettier | undefined;

export class Formatter {
  private readonly prettier = (prettier ??= createRequire(import.meta.url)(
    "@prettier/sync",
  ) as SynchronousPrettier);
  private readonly options: Options;

  constructor(
    path: string,
    private readonly original: string,
  ) {
    // Plugins would load the project's code, and none of them shapes a plain function.
    this.options = {
      ...(this.settingsAt(path) ?? styleOf(original)),
      filepath: path,
      plugins: [],
      endOfLine: "lf",
    };
  }

  /** Statements, laid out for a place that is indented by `indent`. The first line is left bare. */
  statements(text: string, indent = ""): string {
    const { printWidth = 80, tabWidth = 2 } = this.options;
    const width = Math.max(40, printWidth - indent.replaceAll("\t", " ".repeat(tabWidth)).length);
    const formatted = this.prettier.format(text, { ...this.options, printWidth: width }).trimEnd();
    return formatted.replace(/\n(?!\n)/g, `\n${indent}`);
  }

  expression(text: string, indent: string): string {
    return this.statements(`${text};`, indent).replace(/^;|;$/g, "");
  }

  /** A file that Prettier had formatted is formatted again. Any other keeps its layout. */
  file(edited: string): string {
    return this.prettier.format(this.original, this.options) === this.original
      ? this.prettier.format(edited, this.options)
      : edited;
  }

  private settingsAt(path: string): Options | null {
    try {
      return this.prettier.resolveConfig(path, { editorconfig: true, useCache: true });
    } catch {
      // Broken settings are for Prettier itself to report.
      return null;
    }
  }
}

function styleOf(text: string): Options {
  const [, quote, semicolon] = /\bfrom (['"])[^'"\n]+\1(;?)/.exec(text) ?? [];
  const indent = /[{([]\n([ \t]+)\S/.exec(text)?.[1] ?? "  ";
  return {
    singleQuote: quote === "'",
    semi: semicolon !== "",
    useTabs: indent.startsWith("\t"),
    tabWidth: indent.length === 4 ? 4 : 2,
  };
}
