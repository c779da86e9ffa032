/** 8 is TensorFlow's RESOURCE_EXHAUSTED. "Dst tensor" is how it says that a copy to the GPU found no room. */
const EXHAUSTED =
  /Invalid TF_Status: 8\b|RESOURCE_EXHAUSTED|OOM when allocating|Dst tensor is not initialized|out of memory|allocation failed/i;

export function ranOutOfMemory(error: unknown): boolean {
  return EXHAUSTED.test(String(error));
}
