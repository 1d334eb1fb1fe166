/** Starts and stops `castoff lsp`. The server registers for settings and files by itself. */

import { setImmediate } from "node:timers/promises";
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { usableBinary } from "./installation";
import { isSource, SOURCE } from "./language";

export class Server {
  private client: LanguageClient | undefined;
  private log: vscode.LogOutputChannel | undefined;
  /** Whether a start has been tried. One that fails is not repeated for each file that is opened. */
  private wasTried = false;
  /** The last start or stop. Each waits for the one before, so there are never two servers. */
  private pending = Promise.resolve();

  constructor(private readonly extensionFolder: string) {}

  /** Starts the server when the first Source document is open. */
  startIfNeeded(): void {
    if (!this.wasTried && vscode.workspace.textDocuments.some(isSource)) {
      this.wasTried = true;
      this.enqueue(() => this.start());
    }
  }

  restart(): void {
    void this.stop();
    this.startIfNeeded();
  }

  /** Tries again if no server has started, since the user may have installed Castoff meanwhile. */
  retry(): void {
    if (this.client === undefined) {
      this.restart();
    }
  }

  stop(): Promise<void> {
    this.wasTried = false;
    this.enqueue(async () => {
      const client = this.client;
      this.client = undefined;
      // If a setting has changed, the client is about to tell the server, and complains if it cannot.
      await setImmediate();
      if (client?.isRunning()) {
        await client.dispose();
      }
    });
    return this.pending;
  }

  private enqueue(step: () => Promise<void>): void {
    this.pending = this.pending.then(step).catch((cause: unknown) => {
      void vscode.window.showErrorMessage(`Castoff's language server failed. ${String(cause)}`);
    });
  }

  private async start(): Promise<void> {
    const command = usableBinary(this.extensionFolder);
    if (command === undefined) {
      return;
    }
    // The library is loaded only now, so that ordinary JavaScript does not pay for it.
    const { LanguageClient } = await import("vscode-languageclient/node");
    this.log ??= vscode.window.createOutputChannel("Castoff", { log: true });
    this.client = new LanguageClient(
      "castoff",
      "Castoff",
      { command, args: ["lsp"] },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: SOURCE })),
        initializationOptions: () => vscode.workspace.getConfiguration("castoff"),
        outputChannel: this.log,
      },
    );
    await this.client.start();
  }
}
