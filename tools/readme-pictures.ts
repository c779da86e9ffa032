// Makes docs/images from a finished run, such as that of `spicule demo`:
//   npm run tool -- tools/readme-pictures.ts spicule-demo
import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runReport } from '@spicule/report';
import { figureFile, readRun, REPORT_FILES, writeFiles } from '@spicule/runs';
import { launchChromium } from './browser';

const IMAGES = 'docs/images';

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Name a finished run.');
const scratch = mkdtempSync(join(tmpdir(), 'spicule-pictures-'));
const browser = await launchChromium();
try {
  writeFiles(scratch, await runReport(await readRun(folder)));
  mkdirSync(IMAGES, { recursive: true });
  const page = await browser.newPage({ viewport: { width: 860, height: 720 }, offline: true });
  await page.goto(pathToFileURL(join(scratch, REPORT_FILES.page)).href);
  await page.screenshot({ path: join(IMAGES, 'report.png') });
  copyFileSync(join(scratch, figureFile('observation')), join(IMAGES, 'observation.svg'));
} finally {
  await browser.close();
  rmSync(scratch, { recursive: true });
}
