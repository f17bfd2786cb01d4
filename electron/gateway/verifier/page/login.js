const RETRY_MS = 1500;
/** An answer that arrived in the last moment is still being checked. */
const GRACE_MS = 5000;

const page = document.querySelector('main');
const status = document.querySelector('#status');
const again = document.querySelector('#again');
const query = `?state=${page.dataset.state}&key=${page.dataset.key}`;
const deadline = Date.now() + Number(page.dataset.remaining);

const isOver = () => ['done', 'expired'].includes(page.dataset.phase);

function enter(phase, message) {
  page.dataset.phase = phase;
  status.textContent = message;
}

function onStatus({ type, redirectUrl, message }) {
  if (page.dataset.phase === 'done') return;
  if (type === 'authenticated') {
    enter('done', 'Accepted. Taking you back…');
    location.replace(redirectUrl);
  } else if (type === 'completed') {
    enter('done', 'Accepted. You can go back to the application.');
  } else if (type === 'refused') {
    enter('refused', `Not accepted. ${message} You can scan the code again.`);
  } else if (type === 'expired') {
    enter('expired', 'This code has expired.');
    again.focus();
  }
}

async function ask() {
  try {
    onStatus(await (await fetch(`../../api/v2/loginStatus${query}`)).json());
  } catch {
    if (Date.now() > deadline + GRACE_MS) onStatus({ type: 'expired' });
  }
}

function listen() {
  if (isOver()) return;
  const socket = new WebSocket(new URL(`../../ws${query}`, location.href).href.replace(/^http/, 'ws'));
  socket.addEventListener('message', ({ data }) => onStatus(JSON.parse(data)));
  // The replica has gone, or a proxy passes no WebSocket.
  socket.addEventListener('close', async () => {
    if (!isOver()) await ask();
    setTimeout(listen, RETRY_MS);
  });
}

function countDown() {
  if (isOver()) return;
  const seconds = Math.max(0, Math.ceil((deadline - Date.now()) / 1000));
  const time = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
  document.querySelector('#countdown').textContent = `The code expires in ${time}`;
  setTimeout(countDown, 250);
}

again.addEventListener('click', () => location.reload());
// A phone may have put the page to sleep while its wallet was open.
document.addEventListener('visibilitychange', () => document.hidden || isOver() || ask());
listen();
countDown();
