// The entry of the processes behind `worker`, `survey`, `calibrate` and `--gpus`.
import { serveParent } from '@spicule/execution';
import { chooseBackend, fastestBackend } from '@spicule/inference';
import { QUEUE_WORKLOADS } from './jobs/workloads';
import { descriptions, digests, preparations } from './survey/reading-jobs';

serveParent([...QUEUE_WORKLOADS, descriptions, digests, preparations], async (asked, workers) =>
  asked === 'auto'
    ? (await fastestBackend({ workers, onNote: console.error })).backend
    : chooseBackend(asked),
);
