import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { expectProvenPass } from '../burnin/proof.ts';
import { ENDLESS, FAST, LONG, SCAN, SHORT, useRig } from '../burnin/rig.ts';
import { addHost, hostIs, refusalOf, shows } from './support.ts';

const rig = useRig();
const http = () => rig.app.http;
const reasonFor = async (drive, options = FAST) => (await drive.request(options)).body.error?.drives[0];

describe('each host', () => {
  test('has its own slots, and one start can name drives of several', async () => {
    const machine = await addHost(rig, 'slots', { max_parallel_burnins: 1 });
    const drives = [rig.addTo(machine, ENDLESS), rig.addTo(machine, ENDLESS), rig.add(ENDLESS)];
    const { body } = await http().post('burnin/start', { drive_ids: drives.map(({ id }) => id), ...LONG });
    expect(body.jobs.map(({ host_id }) => host_id)).toEqual(['slots', 'slots', 'default']);
    const [first, second, other] = drives;
    await Promise.all([first.testing(), other.testing()]);
    expect(await second.reaches('queued')).toMatchObject({ started_at: null });
    const metrics = await http().read('/metrics');
    for (const line of [
      'queue_length{host="slots"} 1',
      'queue_length{host="default"} 0',
      'queue_slots{host="slots"} 1',
    ])
      expect(metrics).toContain(line);
    await http().patch('hosts/slots', { max_parallel_burnins: 2 });
    await second.testing();
    await other.cancel();
  });

  test('is named by the lists, the CSV, the audit log, the alert, the terminal and Temporal', async () => {
    const machine = await addHost(rig, 'named');
    const drive = rig.addTo(machine);
    await drive.startWorkflow(SHORT);
    expect(await drive.workflow().result()).toMatchObject({ state: 'passed', host_id: 'named' });
    expect(await drive.alert('burnin_passed')).toMatchObject({ host_id: 'named' });
    expect(await http().read('drives?host_id=named')).toMatchObject([{ id: drive.id, host_id: 'named', stale: false }]);
    expect(await http().read('burnin?host_id=named')).toMatchObject([{ drive_id: drive.id }]);
    expect((await http().read('burnin/export.csv?host_id=named')).trim().split('\n')).toEqual([
      expect.stringMatching(/,host_id,/),
      expect.stringMatching(/,named,/),
    ]);
    expect(new Set((await http().read(`audit?drive_id=${drive.id}`)).map(({ host_id }) => host_id))).toEqual(
      new Set(['named']),
    );
    await expect.poll(async () => (await rig.client().workflow.count('BurninHost = "named"')).count).toBe(1);

    const socket = new WebSocket(`${rig.app.url.replace('http', 'ws')}/ws/terminal?host_id=named`);
    await once(socket, 'message');
    expect([machine.connections(), rig.host.connections()]).toEqual([2, 1]);
    expect(await http().read('audit?event=terminal_opened')).toMatchObject([{ host_id: 'named' }]);
    socket.close();
  });

  test('that hangs or is down holds up no other, and its drives are stale', async () => {
    const machine = await addHost(rig, 'hung');
    const [there, here] = [rig.addTo(machine), rig.add()];
    await there.listed();
    const answer = machine.functions.inventory;
    machine.functions.inventory = () => new Promise(() => {});
    let isAnswered = false;
    const waiting = there.request(FAST).finally(() => {
      isAnswered = true;
    });
    expect(await here.run(FAST)).toMatchObject({ state: 'passed' });
    expect(isAnswered).toBe(false);

    await machine.powerOff();
    expect(refusalOf(await waiting)).toEqual([503, 'host_unavailable']);
    await shows(rig, there, { stale: true, present: true });
    await shows(rig, here, { stale: false });
    expect(await http().read('/health')).toMatchObject({ status: 'degraded', host: 'up' });
    await expect.poll(() => http().read('audit?event=ssh_lost&host_id=hung')).toHaveLength(1);
    machine.functions.inventory = answer;
    machine.powerOn();
    await shows(rig, there, { stale: false });
  });

  test('that is slow is waited for by a start of a drive that was just plugged into it', async () => {
    const machine = await addHost(rig, 'slow');
    const { inventory } = machine.functions;
    let release;
    const held = new Promise((resolve) => {
      release = resolve;
    });
    machine.functions.inventory = (columns) => held.then(() => inventory(columns));
    const [here, there] = [rig.add(), rig.addTo(machine)];
    await here.start(SHORT);
    const started = there.start(SHORT);
    await rig.polls(2);
    release();
    await started;
    expect(await there.ended()).toMatchObject({ state: 'passed', host_id: 'slow' });
  });

  test('has its own sda, and its own drives with no serial', async () => {
    const [one, other] = [await addHost(rig, 'one'), await addHost(rig, 'other')];
    rig.addTo(one, { serial: '' });
    rig.addTo(other, { serial: '' });
    for (const id of ['one', 'other']) await shows(rig, { id: `no-serial-sda-on-${id}` }, { host_id: id, also_on: [] });
    expect(refusalOf(await http().get('drives/sda'))).toEqual([409, 'ambiguous_drive']);
    const { body } = await http().post('burnin/start', { drive_ids: ['sda'], ...SHORT });
    expect(body.error.drives[0]).toMatchObject({
      reason: 'AMBIGUOUS DRIVE',
      message: expect.stringContaining('(on one)'),
    });
  });
});

describe('a drive that two hosts see', () => {
  test('is unusable at once, can still be read, and is free again when one lets go', async () => {
    const machine = await addHost(rig, 'shelf');
    const drive = rig.add();
    await drive.listed();
    const twin = rig.addTo(machine, drive.sim.spec);
    const message = expect.stringContaining('hosts default and shelf');
    expect(await reasonFor(drive)).toMatchObject({ reason: 'DRIVE UNUSABLE', message });
    await drive.startWorkflow(FAST);
    await expect(drive.workflow().result()).rejects.toMatchObject({ cause: { type: 'DRIVE UNUSABLE' } });
    const shown = { id: drive.id, availability: 'unusable' };
    expect((await http().read('drives')).filter(({ id }) => id === drive.id)).toMatchObject([
      { ...shown, availability_reason: message, host_id: 'default', also_on: ['shelf'] },
    ]);
    expect(await http().read('drives?host_id=shelf')).toMatchObject([
      { ...shown, host_id: 'shelf', also_on: ['default'] },
    ]);
    expect(await drive.run({ plan: [{ stage: 'surface_read' }] })).toMatchObject({ state: 'passed' });
    expect([drive.writes(), twin.writes()]).toEqual([[], []]);

    machine.pull(drive.serial);
    expect(await drive.run(FAST)).toMatchObject({ state: 'passed' });
  });

  test('is known also where the other host gives it other ids', async () => {
    const machine = await addHost(rig, 'paths');
    const drive = rig.add();
    for (const model of ['One path', 'Another']) rig.addTo(machine, { serial: drive.serial.toLowerCase(), model });
    expect(await reasonFor(drive)).toMatchObject({
      reason: 'DRIVE UNUSABLE',
      message: expect.stringContaining('paths'),
    });
  });

  test('stops its running scan, which waits with no limit and then goes on', async () => {
    const machine = await addHost(rig, 'late');
    const drive = rig.add();
    await drive.startHeld();
    rig.addTo(machine, drive.sim.spec);
    expect((await drive.reaches('interrupted')).status_text).toContain('hosts default and late');
    expect(drive.steps()).toEqual([]);
    await rig.set({ stuck_job_hours: 0.0001 });
    const written = structuredClone(drive.writes());
    drive.release();
    await rig.restart();
    await rig.polls(4);
    await rig.set({ stuck_job_hours: null });
    expect([(await drive.job()).state, drive.writes()]).toEqual(['interrupted', written]);
    machine.pull(drive.serial);
    await expectProvenPass(drive);
  });

  test.each([
    ['answers', (machine) => machine.powerOn()],
    ['is removed', () => http().delete('hosts/lost')],
  ])('and that an unreachable one had in use, stays unusable until that %s', async (_, settle) => {
    const machine = await addHost(rig, 'lost');
    const [used, free] = [rig.addTo(machine, { use: { kind: 'pool', name: 'tank' } }), rig.addTo(machine)];
    await Promise.all([used.listed(), free.listed()]);
    await machine.powerOff();
    await hostIs(rig, 'lost', 'down');
    const [drive, other] = [used, free].map(({ serial }) => rig.add({ serial }));
    machine.pull(drive.serial);
    machine.pull(other.serial);
    await shows(rig, drive, { host_id: 'default', availability: 'unusable', stale: false });
    expect(await other.run(FAST)).toMatchObject({ state: 'passed', host_id: 'default' });

    await rig.restart();
    await hostIs(rig, 'lost', 'down');
    expect((await reasonFor(drive)).message).toMatch(/on the host default, but was in use on lost/);
    await settle(machine);
    await shows(rig, drive, { availability: 'free' });
    expect(await drive.run(FAST)).toMatchObject({ state: 'passed' });
  });
});

describe('a drive that is moved', () => {
  /** The same platters, in another machine. */
  function move(drive, machine) {
    rig.host.pull(drive.serial);
    const moved = rig.addTo(machine, drive.sim.spec);
    moved.sim.medium.extents = drive.sim.medium.extents;
    return moved;
  }

  test('is still failed, with its notes and its history, until it is reset', async () => {
    const machine = await addHost(rig, 'second');
    const drive = rig.add({ smart: { pending: 8 } });
    expect(await drive.run(SHORT)).toMatchObject({ state: 'failed' });
    await http().patch(`drives/${drive.id}`, { notes: 'Clicks' });
    const moved = move(drive, machine);
    expect(await reasonFor(moved)).toMatchObject({ reason: 'NEEDS RESET' });
    await shows(rig, moved, { host_id: 'second', needs_reset: true, notes: 'Clicks', job: { host_id: 'default' } });
    await http().post(`drives/${drive.id}/reset`);
    await moved.run(SHORT);
    expect((await moved.jobs()).map(({ host_id }) => host_id)).toEqual(['second', 'default']);
  });

  test.each(['up', 'down'])('leaves its job waiting on a host that is %s, and can be continued', async (network) => {
    const machine = await addHost(rig, 'there');
    const drive = rig.add();
    const { id } = await drive.startHeld(SCAN);
    rig.host.setNetwork(network);
    const moved = move(drive, machine);
    const waiting = await drive.reaches(({ status_text }) => status_text?.includes('now on the host there, as sda'));
    expect(waiting).toMatchObject({ state: 'interrupted', host_id: 'default' });
    expect(await reasonFor(moved, { resume_job: id })).toMatchObject({ reason: 'ALREADY RUNNING' });
    expect(moved.writes()).toEqual([]);

    await drive.cancel();
    expect(await moved.run({ resume_job: id })).toMatchObject({ state: 'passed', host_id: 'there', resume_job: id });
    const [first] = moved.writes().filter(({ content }) => content.startsWith('pattern'));
    expect(first.from).toBeGreaterThan(0);
    rig.host.setNetwork('up');
  });
});
