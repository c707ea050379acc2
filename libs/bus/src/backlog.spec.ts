import { Backlog, MAX_WAITING } from './backlog';

let now = 0;

function burst(size: number) {
  now = 0;
  const backlog = new Backlog(() => now);
  for (let added = 0; added < size; added++) backlog.add();
  return backlog;
}

it('takes any burst while the replicas keep up, or are merely dead', () => {
  const backlog = burst(10 * MAX_WAITING);
  now = 250;
  backlog.taken(0);
  now = 4000;
  backlog.lost();
  expect(backlog.isFull).toBe(false);
});

it('is full while requests are taken up late and many wait, and no longer', () => {
  const backlog = burst(MAX_WAITING + 1);
  now = 600;
  backlog.taken(0);
  expect(backlog.isFull).toBe(true);
  backlog.taken(0);
  expect(backlog.isFull).toBe(false);
});
