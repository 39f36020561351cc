import './app.css';
import { causeOf, needsToken, token } from './common/api';
import { Board } from './board';
import { byId, setText } from './common/dom';
import { notify, showState } from './notices';

const REFRESH_MS = 1000;

let hurried = false;
let wake = (): void => undefined;
let tokenWanted = false;

function hurry(): void {
  hurried = true;
  wake();
}

function askForToken(complaint: string): void {
  tokenWanted = true;
  setText('token-error', complaint);
}

function readToken(): Promise<void> {
  const [form, field] = [byId('token-form'), byId<HTMLInputElement>('token')];
  showState('token');
  notify(false);
  byId('board').hidden = byId('other-token').hidden = true;
  form.hidden = false;
  field.focus();
  return new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      token.set(field.value.trim());
      field.value = '';
      form.hidden = true;
      tokenWanted = false;
      resolve();
    };
  });
}

async function refresh(board: Board): Promise<void> {
  try {
    await board.refresh();
    showState('live');
  } catch (error) {
    board.forget();
    if (needsToken(error)) return askForToken(token.get() ? `Refused: ${causeOf(error)}` : '');
    showState('disconnected');
    notify(true, `No fresh figures: ${causeOf(error)}. Trying again every second.`);
  }
}

/** One refresh at a time, and none while the tab is out of sight. */
async function watch(): Promise<never> {
  const board = new Board(hurry);
  for (;;) {
    if (tokenWanted) await readToken();
    hurried = false;
    if (!document.hidden) await refresh(board);
    if (hurried || tokenWanted) continue;
    await new Promise<void>((resolve) => setTimeout((wake = resolve), REFRESH_MS));
  }
}

byId('other-token').addEventListener('click', () => {
  askForToken('');
  hurry();
});
document.addEventListener('visibilitychange', hurry);
void watch();
