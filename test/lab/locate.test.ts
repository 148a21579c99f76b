import { expect, test } from 'vitest';
import { asRoot, reachLab, standIn, traffic } from '../virtual-host/lab.ts';

test('with no enclosure a locate is refused; ledctl then runs as root, and the drive gets no request', async () => {
  const { host, drive } = await reachLab('asker');
  const sas = await drive('LAB-SAS');
  const before = await traffic('LAB-SAS');
  expect((await host.locate(sas, true)).why).toMatch(/no locate light for sd.*install ledmon/);

  await standIn('ledctl', 'echo "$(id -u) $*" >/run/ledctl-ran');
  expect(await host.locate(sas, true)).toEqual({ way: 'ledctl' });
  expect(await asRoot('cat /run/ledctl-ran')).toBe(`0 --listed-only locate=/dev/${sas.devname}`);
  expect(await traffic('LAB-SAS')).toEqual(before);
  // Its AHCI controller has no lights, which ledctl would not say.
  expect((await host.locate(await drive('LAB-GOOD'), true)).why).toMatch(/no locate light/);
});
