// Runs a page's commands in one shell, with small budgets, and with this machine for every node and GPU.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from './redis';
import { LEAST_BUDGET } from './tiny-run';

const STAND_INS = `set -euo pipefail
export SLURM_JOB_ID=0 SLURM_CPUS_PER_TASK=1 SLURM_ARRAY_TASK_ID=0 SLURM_ARRAY_TASK_COUNT=1
hostname() { echo localhost; }
srun() { "\${@:2}"; }
spicule() {
  local small="${LEAST_BUDGET.join(' ')}"
  case "$*" in
    worker*) sleep 1; command spicule "$@" --workers 1 & ;;
    'survey --out'*) command spicule "$@" ;;
    *--gpus*) SPICULE_NO_XLA=1 command spicule "$@" $small --backend native --model paper --profiles 8 --heights 12 ;;
    *--queue*) command spicule "$@" $small ;;
    infer* | compare* | survey*) command spicule "$@" $small --workers 1 ;;
    *) command spicule "$@" ;;
  esac
}
`;

/** Nothing if all succeed, and else all that they printed. Servers and workers are stopped afterwards. */
export async function followCommands(blocks: string[], cwd: string, env: NodeJS.ProcessEnv): Promise<string> {
  const script = blocks
    .join('\n')
    .replaceAll('node1', 'localhost')
    .replaceAll('6379', String(await freePort()))
    .replace('20000 +', `${await freePort()} +`);
  // A pipe would stay open for as long as a server does.
  const path = join(cwd, 'printed.log');
  const log = openSync(path, 'w');
  const shell = spawn('bash', ['-c', `${STAND_INS}${script}`], {
    cwd,
    env,
    detached: true,
    stdio: ['ignore', log, log],
  });
  const [status] = await once(shell, 'exit');
  closeSync(log);
  try {
    process.kill(-(shell.pid as number), 'SIGKILL');
  } catch {
    // The page left nothing running.
  }
  return status === 0 ? '' : `Exit status ${status}:\n${readFileSync(path, 'utf8')}`;
}
