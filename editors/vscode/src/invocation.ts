/** The arguments with which `castoff` runs or profiles a file. No shell reads them, so none is quoted. */

import * as path from "node:path";

export type Action = "run" | "profile";

/** The settings of the language. Castoff itself reports a value that it does not know. */
export interface Language {
  chapter: number;
  variant: string;
  use: string[];
}

export interface Invocation {
  /** The folder to start in, which is the file's own. */
  cwd: string;
  args: string[];
}

/** Castoff's usual folder for pictures and sounds. Naming it makes `draw_data` draw there too. */
export const OUTPUT_FOLDER = "castoff-output";

export function invocation(action: Action, file: string, language: Language, paths = path): Invocation {
  const name = paths.basename(file);
  const args = [
    action,
    `--chapter=${String(language.chapter)}`,
    `--variant=${language.variant}`,
    ...language.use.map((module) => `--use=${module}`),
    ...(action === "run" ? [`--output=${OUTPUT_FOLDER}`] : []),
    // Otherwise such a name would be taken for a flag, or for standard input.
    name.startsWith("-") ? `.${paths.sep}${name}` : name,
  ];
  return { cwd: paths.dirname(file), args };
}

/**
 * The first text that VS Code could take for a variable, such as `${env:HOME}`. It replaces those in
 * all that a task is given, may run a command to do so, and has no way to escape them.
 */
export function findVariable(texts: string[]): string | undefined {
  return texts.find((text) => /\$\{.*\}/s.test(text));
}
