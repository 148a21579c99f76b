import { describe, expect, test } from 'vitest';
import { FAST, SHORT, useRig } from './rig.ts';

const rig = useRig();
const start = (name, options) => rig.app.http.post('burnin/start', { drive_ids: [name].flat(), ...options });

describe.concurrent("a drive's name", () => {
  test('may be in any letter case, on every route, and two names start it once', async () => {
    const drive = rig.add({ serial: 'WD/Abc 1' }, 'WD~2f~Abc~20~1');
    const { http } = rig.app;
    const { body } = await start([' wd/abc 1', 'wd~2F~abc~20~1'], { ...FAST, confirm_serials: ['WD/ABC 1'] });
    expect(body.jobs).toMatchObject([{ drive_id: drive.id, workflow_id: `burnin-${drive.id}` }]);
    expect(await drive.ended()).toMatchObject({ state: 'passed' });
    for (const list of ['burnin', 'audit'])
      expect(await http.read(`${list}?drive_id=${drive.id.toLowerCase()}`)).toContainEqual(
        expect.objectContaining({ drive_id: drive.id }),
      );
    const path = `drives/${encodeURIComponent('wd/abc 1')}`;
    expect(await http.read(path)).toMatchObject({ id: drive.id, smart: { output: expect.stringMatching('smartctl') } });
    expect((await http.patch(path, { notes: 'new' })).body).toMatchObject({ id: drive.id, notes: 'new' });
    expect((await http.post(`${path}/reset`)).body).toMatchObject({ id: drive.id, job: null });
    expect((await http.post(`${path}/smart/start`, { type: 'short' })).body).toMatchObject({ drive_id: drive.id });
  });

  test('that several drives share is refused, with their ids', async () => {
    const parts = [0, 1].map((lun) => rig.add({ serial: 'TWOLUNS', kind: 'scsi', lun }, `TWOLUNS-lun${lun}`));
    await Promise.all(parts.map(({ listed }) => listed()));
    const message = expect.stringContaining('TWOLUNS-lun0, TWOLUNS-lun1');
    const { body } = await start('TWOLUNS', { confirm_serials: ['TWOLUNS'] });
    expect(body.error.drives).toEqual([{ drive_id: 'TWOLUNS', reason: 'AMBIGUOUS DRIVE', message }]);
    expect(await rig.app.http.get('drives/twoluns')).toMatchObject({
      status: 409,
      body: { error: { code: 'ambiguous_drive', message } },
    });
    expect((await start('twoluns-LUN1', SHORT)).body.jobs).toMatchObject([{ drive_id: 'TWOLUNS-lun1' }]);
  });

  test('of a device is never taken for an erase, and the refusal names the drive that has it', async () => {
    const drive = rig.add();
    const { devname } = await drive.listed();
    const message = expect.stringContaining(`It is now ${drive.id} (ST8000VN004)`);
    for (const name of [devname, `/dev/${devname}`]) {
      const { body } = await start(name, { confirm_serials: [drive.serial, name] });
      expect(body.error.drives).toEqual([{ drive_id: name, reason: 'NO SUCH DRIVE', message }]);
    }
    const handle = await drive.startWorkflow({ drive_id: devname });
    await expect(handle.result()).rejects.toMatchObject({ cause: { type: 'NO SUCH DRIVE', message } });
    expect(await drive.jobs()).toEqual([]);
    expect((await start(`/dev/${devname}`, { plan: 'read_only' })).body.jobs).toMatchObject([{ drive_id: drive.id }]);
  });

  test("in a workflow's input may be in any case too, but the workflow id is the true one", async () => {
    const drive = rig.add();
    const input = { ...SHORT, drive_id: drive.id.toLowerCase() };
    const wrong = await drive.startWorkflow(input, `burnin-${input.drive_id}`);
    await expect(wrong.result()).rejects.toMatchObject({
      cause: {
        type: 'BAD INPUT',
        message: expect.stringContaining(`burnin-${drive.id}`),
        details: [{ drive_id: drive.id }],
      },
    });
    expect(await (await drive.startWorkflow(input)).result()).toMatchObject({ state: 'passed', drive_id: drive.id });
  });
});
