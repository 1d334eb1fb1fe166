/**
 * Which documents are Source.
 *
 * They are those with the language id {@link SOURCE}. The rest of the extension acts on no others,
 * and VS Code's own JavaScript support acts on none of these. A workspace gives the id to its files
 * with `files.associations`. A single file gets it here, if it starts with the marker.
 */

import * as vscode from "vscode";
import { isMarked, MARKED_WITHIN_LINES, MARKER } from "./marker";

export const SOURCE = "castoff";
const JAVASCRIPT = "javascript";

export function isSource(document: vscode.TextDocument): boolean {
  return document.languageId === SOURCE;
}

/**
 * Makes a JavaScript document Source when it gains the marker, and JavaScript again when it loses it.
 * Between those times, a language that the user picks stays.
 */
export function followMarkers(): vscode.Disposable {
  const switched = new WeakSet<vscode.TextDocument>();
  function follow(document: vscode.TextDocument): void {
    const hasMarker = isMarked(document.getText(new vscode.Range(0, 0, MARKED_WITHIN_LINES, 0)));
    if (hasMarker && document.languageId === JAVASCRIPT && !switched.has(document)) {
      switched.add(document);
      void vscode.languages.setTextDocumentLanguage(document, SOURCE);
    } else if (!hasMarker && switched.delete(document) && isSource(document)) {
      void vscode.languages.setTextDocumentLanguage(document, JAVASCRIPT);
    }
  }
  vscode.workspace.textDocuments.forEach(follow);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(follow),
    vscode.workspace.onDidChangeTextDocument((change) => {
      follow(change.document);
    }),
  );
}

/** Makes every `.js` file of the workspace Source. */
export async function useInWorkspace(): Promise<void> {
  const files = vscode.workspace.getConfiguration("files");
  const present = files.inspect<Record<string, string>>("associations")?.workspaceValue;
  await files.update("associations", { ...present, "*.js": SOURCE }, vscode.ConfigurationTarget.Workspace);
}

/** Writes the marker into the file that is being edited. */
export async function useInFile(): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (editor === undefined) {
    return;
  }
  const firstLine = editor.document.lineAt(0);
  if (isMarked(editor.document.getText())) {
    await vscode.languages.setTextDocumentLanguage(editor.document, SOURCE);
  } else {
    await editor.edit((edit) => {
      if (firstLine.text.startsWith("#!")) {
        edit.insert(firstLine.range.end, `\n${MARKER}`);
      } else {
        edit.insert(firstLine.range.start, `${MARKER}\n`);
      }
    });
  }
}
