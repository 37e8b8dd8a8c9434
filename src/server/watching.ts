import path from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  type Connection,
  DidChangeWatchedFilesNotification,
  type Disposable,
  type FileSystemWatcher,
} from 'vscode-languageserver';
import type { Client } from './client';
import { isWithin } from './data-files';

/** @returns a function that has the editor watch exactly these files, by their full paths */
export function fileWatching(connection: Connection, client: Client): (files: readonly string[]) => void {
  let watched = '';
  let registration: Promise<Disposable | undefined> | undefined;
  const watcherOf = (file: string): FileSystemWatcher => {
    const pattern = path.basename(file).replace(/[*?[{}]/g, '[$&]');
    return {
      globPattern: client.watchesAnywhere
        ? { baseUri: pathToFileURL(path.dirname(file)).href, pattern }
        : `**/${pattern}`,
    };
  };
  return (files) => {
    const allowed = [...new Set(files)]
      .filter((file) => client.confinedTo?.some((folder) => isWithin(file, folder)) ?? true)
      .sort();
    if (!client.watches || allowed.join('\n') === watched) return;
    watched = allowed.join('\n');
    const earlier = registration;
    const watchers = allowed.map(watcherOf);
    // An editor that refuses leaves the files unwatched, and the next edit reads them again.
    registration =
      watchers.length > 0
        ? connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined)
        : undefined;
    void earlier?.then((registered) => registered?.dispose());
  };
}
