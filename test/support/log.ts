/** A log that keeps its messages, each with its level in front. */
export function recordingLog() {
  const lines: string[] = [];
  const at = (level: string) => (_: object, message: string) => void lines.push(`${level} ${message}`);
  return { lines, debug() {}, info: at('info'), warn: at('warn'), error: at('error') };
}
