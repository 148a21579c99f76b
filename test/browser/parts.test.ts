import { expect, test } from 'vitest';
import { endless } from './specs.ts';
import { button, expectSound, sees, topDialog, useBrowser } from './support.ts';

const { open, useApp } = useBrowser();
const world = useApp([0, 1].map((lun) => endless('ZVV01ABC', { kind: 'scsi', lun })));

test('two LUNs with one serial are told apart from the list to the report', async () => {
  const page = await open(world.app.url);
  const dialog = topDialog(page);
  await button(page, 'Burn in ZVV01ABC (LUN 1)').click();
  expect(await dialog.locator('.start-drives .mono').allTextContents()).toEqual(['ZVV01ABC (LUN 1)']);
  await dialog.getByLabel('Operator').fill('Night shift');
  await dialog.getByLabel('Type the serial to confirm').fill('ZVV01ABC');
  await button(dialog, 'Erase and start').click();

  await button(page, /^Cancel.*ZVV01ABC \(LUN 1\)/).click();
  await sees(dialog, 'Cancel the burn-in of ZVV01ABC (LUN 1)?');
  await button(dialog, 'Cancel burn-in').click();
  await expectSound(page);

  await page.goto(`${world.app.url}/history`);
  await page.getByRole('link', { name: 'ZVV01ABC (LUN 1)' }).click();
  await sees(page, 'Burn-in report: ZVV01ABC (LUN 1)');
});
