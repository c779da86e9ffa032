import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { coreQuota, memoryQuotaBytes } from './quota';

test.each([
  ['no control groups', '', {}, [Infinity, Infinity]],
  ['no limits', '0::/\n', { 'cpu.max': 'max 100000', 'memory.max': 'max' }, [Infinity, Infinity]],
  [
    'docker --cpus 1.5 --memory 2g',
    '0::/\n',
    { 'cpu.max': '150000 100000', 'memory.max': 2 ** 31 },
    [1.5, 2 ** 31],
  ],
  [
    "a task within Slurm's job",
    '0::/slurm/job_7/task_0\n',
    { 'slurm/job_7/task_0/memory.max': 'max', 'slurm/job_7/memory.max': 4e9, 'slurm/memory.max': 9e9 },
    [Infinity, 4e9],
  ],
  [
    'cgroups 1, in a container that sees its group as the root',
    '5:memory:/docker/ab\n3:cpu,cpuacct:/docker/ab\n2:cpuset:/\n',
    {
      'cpu,cpuacct/cpu.cfs_quota_us': 200000,
      'cpu,cpuacct/cpu.cfs_period_us': 50000,
      'memory/memory.limit_in_bytes': 3e9,
    },
    [4, 3e9],
  ],
  [
    'cgroups 1 without a quota',
    '1:cpu:/\n',
    { 'cpu/cpu.cfs_quota_us': -1, 'cpu/cpu.cfs_period_us': 100000 },
    [Infinity, Infinity],
  ],
])('%s', (_, groups, limits, expected) => {
  const root = mkdtempSync(join(tmpdir(), 'spicule-'));
  const files = Object.entries(limits).map(([name, limit]) => [`sys/fs/cgroup/${name}`, `${limit}\n`]);
  for (const [name, text] of [['proc/self/cgroup', groups], ...files]) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const found = [coreQuota(root), memoryQuotaBytes(root)];
  rmSync(root, { recursive: true });
  expect(found).toEqual(expected);
});
