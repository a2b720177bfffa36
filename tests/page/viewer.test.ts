import assert from "node:assert/strict";
import { test } from "node:test";
import { inLanes } from "../../www/viewer/labels.ts";
import { nearestRung, rung, stepped } from "../../www/viewer/scales.ts";
import { readTime, written } from "../../www/viewer/times.ts";

let state = 7;
const random = () => (state = (state * 48271) % 2147483647) / 2147483647;

test("no label hides another or passes the edge, and none is left out while a lane is free", () => {
  for (let round = 0; round < 200; round++) {
    const labels = Array.from({ length: 12 }, () => ({ x: 900 * random(), width: 20 + 200 * random() }));
    const places = inLanes(
      labels.sort((a, b) => a.x - b.x),
      3,
      900,
    );
    const placed = places.flatMap((place, index) =>
      place ? [{ ...place, right: place.left + labels[index].width }] : [],
    );
    for (const one of placed) {
      assert.ok(one.right <= 900 + 1e-9);
      assert.ok(
        placed.every(
          (other) => other === one || other.lane !== one.lane || other.right <= one.left || other.left >= one.right,
        ),
      );
    }
    assert.ok(places.slice(0, 3).every(Boolean));
  }
});

test("a time reads back as it was written", () => {
  assert.deepEqual(
    [written(3599.96, 86_400), written(65, 86_400, 0), written(25, 90)],
    ["1:00:00.0", "0:01:05", "25.0 s"],
  );
  for (let round = 0; round < 200; round++) {
    const end = round % 2 ? 86_400 : 500;
    const seconds = end * random();
    assert.ok(Math.abs(readTime(written(seconds, end)) - seconds) <= 0.0501);
  }
  assert.deepEqual(["1:30", "2,5", "", "-3", "1:x", "1:2:3:4"].map(readTime), [
    90,
    2.5,
    undefined,
    undefined,
    undefined,
    undefined,
  ]);
});

test("the sensitivities are the usual ones, in any decade", () => {
  assert.deepEqual(
    [-2, -1, 1, 2, 3].map((rungs) => stepped(7, rungs)),
    [3, 5, 10, 15, 20],
  );
  for (let number = -40; number < 40; number++) assert.equal(nearestRung(rung(number)), number);
});
