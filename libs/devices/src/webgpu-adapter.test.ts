import { describeAdapter, noAdapter, requireAdapter } from './webgpu-adapter';

const infoOf = (fields) => ({ vendor: '', architecture: '', device: '', description: '', ...fields });

test.each([
  [{ vendor: 'apple', architecture: 'metal-3', device: 'apple-m2', description: 'Metal driver' }, true],
  [{ vendor: 'amd', device: 'amd-radeon-rx-6600-radv-navi23-', description: 'radv: Mesa (LLVM 15)' }, true],
  [{ vendor: 'google', architecture: 'swiftshader' }, false],
  [{ vendor: 'mesa', device: 'llvmpipe-llvm-15-0-6-256-bits-' }, false],
  [{ vendor: 'microsoft', device: 'microsoft-basic-render-driver' }, false],
  [{ vendor: 'unheard-of', isFallbackAdapter: true }, false],
])('%j is a GPU: %s', (fields, gpu) => {
  const device = describeAdapter(infoOf(fields));
  expect(device.gpu).toBe(gpu);
  expect(device.name.includes('software adapter')).toBe(!gpu);
});

test('the remedy fits the system', () => {
  expect(noAdapter("Warning: Couldn't load Vulkan: libvulkan.so.1", 'linux').remedy).toContain('libvulkan1');
  expect(noAdapter('Found no drivers!', 'linux').remedy).toContain('mesa-vulkan-drivers');
  expect(noAdapter('', 'darwin').reason).toContain('Metal');
});

test.each([
  ['export const create = () => ({ requestAdapter: () => null })', /^WebGPU found no/],
  ['throw new Error("GLIBC_2.38 not found")', /could not start: GLIBC_2.38 not found\.\n.*glibc 2\.34/],
  ['throw new Error("dlopen(dawn.node, 0x0001): Symbol not found: _MTLx")', /macOS 26/],
  ['process.kill(process.pid, "SIGKILL")', /could not start: it ended with/],
])('a binding that runs `%s` is unavailable', async (source, message) => {
  await expect(requireAdapter(`data:text/javascript,${encodeURIComponent(source)}`)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

test('an adapter counts although its driver crashes as the process ends', async () => {
  const source = `
    process.on('exit', () => process.kill(process.pid, 'SIGKILL'));
    export const create = () => ({ requestAdapter: () => ({}) });`;
  await expect(requireAdapter(`data:text/javascript,${encodeURIComponent(source)}`)).resolves.toBeUndefined();
});
