import * as vscode from 'vscode';

export const REFRESH_ON_SAVE = 'mmr.refreshOnSave';

export function refreshesOnSave(): boolean {
  return vscode.workspace.getConfiguration().get(REFRESH_ON_SAVE, false);
}

/** Changes the value that is in force: the workspace's if it has one, or else the user's. */
export async function setRefreshOnSave(enabled: boolean): Promise<void> {
  const settings = vscode.workspace.getConfiguration();
  const { Global, Workspace } = vscode.ConfigurationTarget;
  const target = settings.inspect(REFRESH_ON_SAVE)?.workspaceValue === undefined ? Global : Workspace;
  await settings.update(REFRESH_ON_SAVE, enabled, target);
}
