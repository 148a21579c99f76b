import './styles/index.css';
import { render } from 'preact';
import { goLive } from './lib/live.ts';
import { Shell } from './shell/shell.tsx';

goLive();
render(<Shell />, document.getElementById('app') as HTMLElement);
