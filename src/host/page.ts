/** What differs between the results page in the editor's panel and in a saved report. */
export interface PageParts {
  title: string;
  /** Marks the only script and style that may run. */
  nonce: string;
  /** The elements that bring in the page's style and script, each with the nonce. */
  style: string;
  script: string;
}

/** Where a report's result came from. */
export interface Origin {
  version: string;
  date?: string;
  /** The model file. */
  text?: string;
  /** What the command line set in place of the file's own, such as "N = 1000". */
  settings?: string[];
}

/** The document around the results page. Its policy allows no network access, and no script or style without the nonce. */
export function pageHtml({ title, nonce, style, script }: PageParts): string {
  const policy = [
    "default-src 'none'",
    `style-src 'nonce-${nonce}'`,
    `script-src 'nonce-${nonce}'`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta property="csp-nonce" content="${nonce}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
${style}
</head>
<body>
<noscript>This page draws its results with JavaScript.</noscript>
${script}
</body>
</html>
`;
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
