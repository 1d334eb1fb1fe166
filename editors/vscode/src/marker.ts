/** The line by which one file asks for Castoff. */

export const MARKER = "// castoff";

/** How many lines {@link isMarked} needs to see: the marker may follow a `#!` line. */
export const MARKED_WITHIN_LINES = 2;

const COMMENT = /^(#!.*\r?\n)?[ \t]*\/\/[ \t]*castoff[ \t]*(\r?\n|$)/i;
const INTERPRETER = /^#![ \t]*(\S*\/env[ \t]+(-S[ \t]*)?)?(\S*\/)?castoff(\s|$)/;

/** Whether a text starts with the marker, or with a `#!` line that runs Castoff. */
export function isMarked(text: string): boolean {
  return COMMENT.test(text) || INTERPRETER.test(text);
}
