import assert from "node:assert/strict";
import { test } from "node:test";
import { throttle } from "../../www/state/throttle.ts";

test("a stream of calls acts once in each delay, and is not put off for ever", ({ mock }) => {
  mock.timers.enable({ apis: ["setTimeout"] });
  const act = mock.fn();
  const { soon } = throttle(act, 300);
  for (let call = 0; call < 100; call++) {
    soon();
    mock.timers.tick(10);
  }
  assert.equal(act.mock.callCount(), 3);
});

test("acting now settles the calls so far", ({ mock }) => {
  mock.timers.enable({ apis: ["setTimeout"] });
  const act = mock.fn();
  const { soon, now } = throttle(act, 300);
  soon();
  now();
  mock.timers.tick(1000);
  assert.equal(act.mock.callCount(), 1);
});
