import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(): Promise<void> {
  const settings = workspace.getConfiguration("l2asp");
  client = new LanguageClient(
    "l2asp",
    { command: settings.get<string>("path", "l2asp"), args: ["lsp"] },
    { documentSelector: [{ language: "l" }], initializationOptions: { allow: settings.get<string[]>("allow", []) } },
  );
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
