import type { AuditEvent } from '../../domain/audit.ts';
import type { Tone } from '../lib/labels.ts';
import { Badge } from '../ui/status.tsx';

export const EVENT_LOOKS: Record<AuditEvent, { label: string; tone: Tone }> = {
  job_started: { label: 'Started', tone: 'busy' },
  job_passed: { label: 'Passed', tone: 'good' },
  job_completed: { label: 'Rescue completed', tone: 'neutral' },
  job_failed: { label: 'Failed', tone: 'bad' },
  job_unknown: { label: 'No verdict', tone: 'warn' },
  job_cancel_requested: { label: 'Cancel requested', tone: 'neutral' },
  job_cancelled: { label: 'Cancelled', tone: 'neutral' },
  job_paused: { label: 'Paused', tone: 'warn' },
  job_interrupted: { label: 'Interrupted', tone: 'warn' },
  job_resumed: { label: 'Resumed', tone: 'busy' },
  drive_reset: { label: 'Drive reset', tone: 'neutral' },
  drive_edited: { label: 'Drive edited', tone: 'neutral' },
  drive_accepted: { label: 'Counters accepted', tone: 'neutral' },
  acceptance_undone: { label: 'Acceptance undone', tone: 'neutral' },
  drive_located: { label: 'Locate light', tone: 'neutral' },
  drive_command: { label: 'Raw command', tone: 'neutral' },
  drive_missing: { label: 'Drive missing', tone: 'bad' },
  schedule_added: { label: 'Schedule added', tone: 'neutral' },
  schedule_changed: { label: 'Schedule changed', tone: 'neutral' },
  schedule_removed: { label: 'Schedule removed', tone: 'neutral' },
  self_test_skipped: { label: 'Self-test skipped', tone: 'warn' },
  settings_changed: { label: 'Settings changed', tone: 'neutral' },
  host_added: { label: 'Host added', tone: 'neutral' },
  host_changed: { label: 'Host changed', tone: 'neutral' },
  host_removed: { label: 'Host removed', tone: 'neutral' },
  alert_sent: { label: 'Alert sent', tone: 'neutral' },
  alert_failed: { label: 'Alert not sent', tone: 'bad' },
  app_started: { label: 'App started', tone: 'neutral' },
  ssh_lost: { label: 'SSH lost', tone: 'warn' },
  ssh_restored: { label: 'SSH restored', tone: 'good' },
  terminal_opened: { label: 'Terminal opened', tone: 'neutral' },
};

export const EventBadge = ({ event }: { event: AuditEvent }) => <Badge {...EVENT_LOOKS[event]} />;
