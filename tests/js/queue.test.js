import { deepStrictEqual as assertEqual } from "node:assert";
import { RequestQueue } from "../../assets/js/queue.js";

const REQUEST = { token: "", actions: [{ type: "refresh" }] };

/**
 * Runs a test on a queue with a fake clock and server.
 * @param {string} name
 * @param {(rig: ReturnType<typeof newRig>) => unknown} run
 */
function test(name, run) {
  Deno.test(name, async () => {
    const { setTimeout, clearTimeout } = globalThis;
    try {
      await run(newRig());
    } finally {
      Object.assign(globalThis, { setTimeout, clearTimeout });
    }
  });
}

function newRig() {
  /** @type {Set<{ dueMs: number, run: () => unknown }>} */
  const timers = new Set();
  let nowMs = 0;
  Object.assign(globalThis, {
    setTimeout(/** @type {() => unknown} */ run, /** @type {number} */ delayMs) {
      const timer = { dueMs: nowMs + delayMs, run };
      timers.add(timer);
      return timer;
    },
    clearTimeout: (/** @type {never} */ timer) => timers.delete(timer),
  });
  const server = { isUp: true, isExpensive: false };
  /** @type {number[]} */
  const postedAtMs = [];
  /** @type {Set<string>} */
  const reports = new Set();
  const queue = new RequestQueue({
    post: () => postedAtMs.push(nowMs),
    isExpensive: () => server.isExpensive,
    isServerUp: () => Promise.resolve(server.isUp),
    report: (status) => reports.add(status),
  });

  /** @param {number} endMs */
  async function runUntil(endMs) {
    for (; nowMs < endMs; nowMs += 100) {
      for (const timer of [...timers]) if (timer.dueMs <= nowMs && timers.delete(timer)) await timer.run();
    }
  }
  return { queue, server, postedAtMs, reports, runUntil };
}

test("a slider's latest value wins, but not over another action", ({ queue }) => {
  const gesture = { key: "a" };
  for (const value of [1, 2, 3]) queue.push({ type: "edit", value, gesture });
  queue.push({ type: "pin" });
  queue.push({ type: "edit", value: 4, gesture });
  queue.push({ type: "edit", value: 5, gesture: { key: "a" } });
  assertEqual(queue.waiting.map(({ value }) => value), [3, undefined, 4, 5]);
});

test("slider moves and Undo go alone, and other actions together in order", ({ queue }) => {
  for (const type of ["pin", "share", "undo", "undo", "save"]) queue.push({ type });
  queue.push({ type: "edit", gesture: { key: "a" } });
  queue.push({ type: "reset" });
  const batches = Array.from({ length: 7 }, () => queue.nextActions().map(({ type }) => type).join());
  assertEqual(batches, ["pin,share", "undo", "undo", "save", "edit", "reset", ""]);
});

test("a request holds at most 50 actions", ({ queue }) => {
  for (let count = 0; count < 70; count++) queue.push({ type: "pin" });
  assertEqual([queue.nextActions().length, queue.nextActions().length], [50, 20]);
});

test("a prompt reply ends the request, once, with no warning", async ({ queue, postedAtMs, reports, runUntil }) => {
  queue.send(REQUEST);
  assertEqual([queue.finish(1), queue.finish(1), queue.inFlight], [REQUEST, null, null]);
  queue.send();
  await runUntil(60_000);
  assertEqual([postedAtMs, [...reports]], [[0], []]);
});

test("retries back off to 16 s, and a stale reply is ignored", async ({ queue, postedAtMs, reports, runUntil }) => {
  queue.send(REQUEST);
  await runUntil(3000);
  assertEqual([...reports], ["slow"]);
  await runUntil(50_000);
  assertEqual([postedAtMs, [...reports]], [[0, 4000, 12_000, 28_000, 44_000], ["slow", "offline"]]);
  assertEqual([queue.finish(4), queue.finish(5)], [null, REQUEST]);
});

test("an expensive request gets 16 s at once", async ({ queue, server, postedAtMs, runUntil }) => {
  server.isExpensive = true;
  queue.send(REQUEST);
  await runUntil(20_000);
  assertEqual(postedAtMs, [0, 16_000]);
});

test("a crowded server is not asked twice, until it is quick again", async ({ queue, postedAtMs, runUntil }) => {
  for (const [id, answeredAtMs] of [[1, 3000], [2, 13_000], [3, 13_500]]) {
    queue.send(REQUEST);
    await runUntil(answeredAtMs ?? 0);
    assertEqual(queue.finish(id ?? 0), REQUEST);
  }
  queue.send(REQUEST);
  await runUntil(18_000);
  assertEqual(postedAtMs, [0, 3000, 13_000, 13_500, 17_500]);
});

test("a file that the server is working on is asked for again", async ({ queue, postedAtMs, reports, runUntil }) => {
  queue.send(REQUEST);
  queue.askAgain(queue.finish(1) ?? REQUEST);
  await runUntil(1000);
  assertEqual([postedAtMs, queue.finish(2), [...reports]], [[0, 300], REQUEST, []]);
});

test("a server that is down is reported, and retried once back", async ({ queue, server, ...rig }) => {
  Object.assign(server, { isUp: false, isExpensive: true });
  queue.send(REQUEST);
  await rig.runUntil(2000);
  assertEqual([...rig.reports], ["slow", "offline"]);
  server.isUp = true;
  await rig.runUntil(5000);
  assertEqual(rig.postedAtMs, [0, 3000]);
});
