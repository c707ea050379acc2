const OUTPUT =
  /"(?:content|reasoning|reasoning_content|arguments|text|thinking|partial_json|delta)":\s*"([^"\\]*(?:\\.[^"\\]*)*)/;

/** About how many characters a model produced in one event of any dialect, without parsing it. */
export function outputLength(data: string): number {
  return OUTPUT.exec(data)?.[1]?.length ?? 0;
}
