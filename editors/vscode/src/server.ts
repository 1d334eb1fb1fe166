/** Starts and stops `castoff lsp`. The server registers for settings and files by itself. */

import { setImmediate } from "node:timers/promises";
import * as vscode from "vscode";
import type { DidChangeTextDocumentParams, LanguageClient } from "vscode-languageclient/node";
import { verify } from "./binary";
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
      const reason = cause instanceof Error ? cause.message : String(cause);
      void vscode.window.showErrorMessage(`Castoff's language server failed. ${reason}`);
    });
  }

  private async start(): Promise<void> {
    const command = usableBinary(this.extensionFolder);
    if (command === undefined) {
      return;
    }
    await verify(command);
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
        middleware: {
          sendNotification: async (type, send, params) => {
            const method = typeof type === "string" ? type : type.method;
            if (method !== "textDocument/didChange" || isStillOpen(params as DidChangeTextDocumentParams)) {
              await send(type, params);
            }
          },
        },
      },
    );
    await this.client.start();
  }
}

/** The client can let a document's closing overtake its last change, which the server would then refuse. */
function isStillOpen({ textDocument }: DidChangeTextDocumentParams): boolean {
  return vscode.workspace.textDocuments.some((it) => isSource(it) && it.uri.toString() === textDocument.uri);
}
