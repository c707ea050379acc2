/** The form that OpenAI's SDKs ask for unless told otherwise: 32-bit floats. */
export function base64Vector(vector: number[]): string {
  return Buffer.from(Float32Array.from(vector).buffer).toString('base64');
}
