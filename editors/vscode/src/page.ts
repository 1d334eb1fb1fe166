/** Finds the page of pictures and sounds that Castoff has written, and fits it for a panel. */

import { randomUUID } from "node:crypto";
import * as fs from "node:fs/promises";
import * as path from "node:path";
import { OUTPUT_FOLDER } from "./invocation";

export interface Page {
  folder: string;
  html: string;
  /** When it was written. Each run uses the same names, so only this tells their files apart. */
  version: number;
}

const GENERATOR = '<meta name="generator" content="Castoff">';
/** Castoff writes the page again after each file, so a reader may find only its start. */
const END = "</html>\n";

/** The page follows the system's colours, but in a panel it must follow the editor's. */
const THEME = `
:root { color-scheme: dark }
:root:has(.vscode-light, .vscode-high-contrast-light) { color-scheme: light }
body { margin: 1rem; padding: 0; font: inherit }
img { max-width: none; max-height: none }
`;

/** The page beside a program, if there is a whole one that Castoff wrote. */
export async function readPage(program: string): Promise<Page | undefined> {
  const { dir, name } = path.parse(program);
  const folder = path.join(dir, OUTPUT_FOLDER);
  // Castoff uses the second name if the first is someone else's.
  for (const file of ["index.html", `${name}-index.html`].map((page) => path.join(folder, page))) {
    try {
      const status = await fs.stat(file);
      const html = status.isFile() ? await fs.readFile(file, "utf8") : "";
      if (html.includes(GENERATOR) && html.endsWith(END)) {
        return { folder, html, version: status.mtimeMs };
      }
    } catch {
      // A file that cannot be read is no page.
    }
  }
  return undefined;
}

/**
 * The page with a policy that allows only its style, and pictures and sounds from `allowedSource`.
 * The panel reaches the page's folder at `folderAddress`. It cannot follow links, so they become text.
 */
export function forPanel(page: Page, folderAddress: string, allowedSource: string): string {
  const nonce = randomUUID();
  const policy = [
    "default-src 'none'",
    `img-src ${allowedSource}`,
    `media-src ${allowedSource}`,
    `style-src 'nonce-${nonce}'`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  const content = page.html
    .replace(/<style>([^]*?)<\/style>/, (_, style: string) => `<style nonce="${nonce}">${style}${THEME}</style>`)
    .replace(/(<(?:img|audio) [^>]*?src=")([^"]*)/g, (_, before: string, name: string) => {
      return `${before}${folderAddress}/${name}?${String(page.version)}`;
    })
    .replace(/<a href="[^"]*">([^<]*)<\/a>/g, "$1, from");
  // The policy comes first, because it does not bind what stands before it.
  return `<!doctype html>\n<meta http-equiv="Content-Security-Policy" content="${policy}">\n${content}`;
}
