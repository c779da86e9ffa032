// What a container or a batch system grants this process. Node 20 reads no CPU quota, and no parent group's memory.
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';
import { readSystemFile } from './system-file';

/**
 * The folders of this process's control group and of those above it, in cgroups 1 and 2. A container may see its
 * own group as the root, so some of them need not exist.
 */
function groupFolders(controller: string, root: string): string[] {
  return [...readSystemFile(`${root}/proc/self/cgroup`).matchAll(/^\d+:(.*?):(.*)$/gm)]
    .filter(([, controllers]) => controllers === '' || controllers.split(',').includes(controller))
    .flatMap(([, controllers, path]) => {
      const names = path.split('/');
      return names.map((_, depth) =>
        posix.join(`${root}/sys/fs/cgroup`, controllers, ...names.slice(0, depth + 1)),
      );
    });
}

/** No limit is written as `max` or −1. */
const least = (limits: number[]): number => Math.min(...limits.filter((limit) => limit > 0));

/** The cores' worth of time that it may use. */
export function coreQuota(root = ''): number {
  return least(
    groupFolders('cpu', root).map((folder) => {
      const read = (name: string): string => readSystemFile(`${folder}/cpu.${name}`);
      const [quotaUs, periodUs] = (read('max') || `${read('cfs_quota_us')} ${read('cfs_period_us')}`).split(
        /\s+/,
      );
      return Number(quotaUs) / Number(periodUs);
    }),
  );
}

export function memoryQuotaBytes(root = ''): number {
  return least(
    groupFolders('memory', root).flatMap((folder) =>
      ['max', 'limit_in_bytes'].map((name) => Number(readSystemFile(`${folder}/memory.${name}`))),
    ),
  );
}

export const usableCores = (): number => Math.min(availableParallelism(), Math.ceil(coreQuota()));
export const usableMemoryBytes = (): number => Math.min(totalmem(), memoryQuotaBytes());
