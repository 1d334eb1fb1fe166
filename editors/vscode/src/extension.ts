/** The entry point: connects VS Code's commands and events to the other modules. */

import * as vscode from "vscode";
import { usableBinary } from "./installation";
import type { Action } from "./invocation";
import { followMarkers, isSource, useInFile, useInWorkspace } from "./language";
import { readPage } from "./page";
import { Panel } from "./panel";
import * as runner from "./runner";
import { Server } from "./server";

let activeServer: Server | undefined;

export function activate({ extensionPath, subscriptions }: vscode.ExtensionContext): void {
  const server = new Server(extensionPath);
  const panel = new Panel();
  activeServer = server;

  async function perform(action: Action, clicked: unknown): Promise<void> {
    const document = chosenDocument(clicked);
    const binary = usableBinary(extensionPath);
    if (binary === undefined) {
      return;
    }
    server.retry();
    const file = await save(document);
    if (file === undefined) {
      return;
    }
    await runner.stop();
    const before = await readPage(file.fsPath);
    await panel.follow(file.fsPath, before, runner.run(binary, action, file));
  }

  async function showPage(): Promise<void> {
    const page = await readPage(chosenDocument().uri.fsPath);
    if (page === undefined) {
      void vscode.window.showInformationMessage("There are no pictures or sounds yet. Run a program that makes some.");
    } else {
      panel.show(page);
    }
  }

  const restart = server.restart.bind(server);
  subscriptions.push(
    panel,
    followMarkers(),
    vscode.commands.registerCommand("castoff.useInWorkspace", useInWorkspace),
    vscode.commands.registerCommand("castoff.useInFile", useInFile),
    vscode.commands.registerCommand("castoff.run", (clicked: unknown) => perform("run", clicked)),
    vscode.commands.registerCommand("castoff.profile", (clicked: unknown) => perform("profile", clicked)),
    vscode.commands.registerCommand("castoff.showPage", showPage),
    vscode.commands.registerCommand("castoff.restart", restart),
    vscode.workspace.onDidOpenTextDocument(server.startIfNeeded.bind(server)),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("castoff.path")) {
        restart();
      }
    }),
  );
  server.startIfNeeded();
}

export async function deactivate(): Promise<void> {
  await activeServer?.stop();
}

/** The document whose button was clicked, or else the one that is being edited. */
function chosenDocument(clicked?: unknown): vscode.TextDocument {
  const document =
    clicked instanceof vscode.Uri
      ? vscode.workspace.textDocuments.find((it) => it.uri.toString() === clicked.toString())
      : vscode.window.activeTextEditor?.document;
  if (document === undefined || !isSource(document)) {
    throw new Error("This is not a Source file. To make it one, choose “Castoff: Use in This File”.");
  }
  return document;
}

/** Saves a document, and gives its file. There is none if the user declines to name a new one. */
async function save(document: vscode.TextDocument): Promise<vscode.Uri | undefined> {
  const file = document.isDirty || document.isUntitled ? await vscode.workspace.save(document.uri) : document.uri;
  if (file !== undefined && file.scheme !== "file") {
    throw new Error("Castoff can run only a file on the disk. Save a copy of this one first.");
  }
  return file;
}
