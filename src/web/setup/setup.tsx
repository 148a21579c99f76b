import { Page } from '../ui/layout.tsx';
import { Guide } from './guide.tsx';

export const Setup = ({ onSaved }: { onSaved: () => void }) => (
  <Page
    class="setup"
    title="Connect your storage host"
    note="The tests run over SSH on your TrueNAS, Linux or FreeBSD machine. No drive is written to until you confirm its serial."
  >
    <Guide onSaved={onSaved} />
  </Page>
);
