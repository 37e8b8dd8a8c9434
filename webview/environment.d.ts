/** The bundler gathers imported style sheets into webview.css. */
declare module '*.css';

/** Defined in the editor's panel only. */
declare function acquireVsCodeApi<Message, State>(): {
  postMessage(message: Message): void;
  getState(): State | undefined;
  setState(state: State): void;
};
