import { existsSync } from 'node:fs';
import { askChoice, askPath, askText, askToRun, vacantName, wholeNumber } from '@spicule/terminal';
import { MOST_STEPS, USUAL_STEPS } from './commands/train';

export async function setUp(): Promise<string[] | undefined> {
  process.stdout.write(
    'This trains a network for the mean intensity J̄. Spicule ships with one for FAL-C.\n\n',
  );
  const { loadIllumination, surrogateFile } = await import('@spicule/inference');
  const hasTable = await askChoice('What lights the spicules?', [
    { name: 'FAL-C, built in', value: false },
    { name: "My own table of the disc's intensity", value: true },
  ]);
  const illumination = hasTable
    ? await askPath('Path of the table', undefined, (path) => {
        loadIllumination(path);
        return ['--illumination', path];
      })
    : [];
  const steps = await askText('Training steps', String(USUAL_STEPS), wholeNumber(1, MOST_STEPS));
  const out = await askPath('Folder for the model', vacantName('surrogate'), (path) => {
    if (existsSync(surrogateFile(path))) throw new Error('That folder has a model already. Name another.');
    return path;
  });
  return askToRun('spicule-train-surrogate', [
    'train',
    '--out',
    out,
    ...illumination,
    '--steps',
    String(steps),
  ]);
}
