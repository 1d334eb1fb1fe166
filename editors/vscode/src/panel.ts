/** The panel that shows the page of pictures and sounds. */

import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { forPanel, type Page, readPage } from "./page";

/** How often a run's page is read. A watcher would miss a folder that is new or outside the workspace. */
const LOOK_EVERY_MS = 500;

export class Panel {
  private shown: { view: vscode.WebviewPanel; folder: string } | undefined;

  /** Shows a page beside the editor, and leaves the keyboard where it is. */
  show(page: Page): void {
    const view = this.shown?.view ?? this.open();
    this.shown = { view, folder: page.folder };
    const { webview } = view;
    const folder = vscode.Uri.file(page.folder);
    webview.options = { enableScripts: false, localResourceRoots: [folder] };
    webview.html = forPanel(page, webview.asWebviewUri(folder).toString(), webview.cspSource);
    if (!view.visible) {
      view.reveal(undefined, true);
    }
  }

  /** Shows each page that a run writes in place of `before`, until the run has ended. */
  async follow(program: string, before: Page | undefined, ended: Promise<void>): Promise<void> {
    let page = before;
    let version = before?.version;
    let isOver = false;
    while (!isOver) {
      isOver = await Promise.race([ended.then(() => true), sleep(LOOK_EVERY_MS, false)]);
      page = await readPage(program);
      if (page !== undefined && page.version !== version) {
        // If the user has closed this run's page, it stays closed.
        if (this.shown !== undefined || version === before?.version) {
          this.show(page);
        }
        version = page.version;
      }
    }
    // Castoff removes the files of a program that no longer makes any.
    if (page === undefined && this.shown?.folder === before?.folder) {
      this.dispose();
    }
  }

  dispose(): void {
    this.shown?.view.dispose();
  }

  private open(): vscode.WebviewPanel {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const view = vscode.window.createWebviewPanel("castoff.page", "Pictures and Sounds", place);
    view.onDidDispose(() => {
      this.shown = undefined;
    });
    return view;
  }
}
