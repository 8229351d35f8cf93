import { expect, test } from "vitest";
import { parseWeekdays } from "./weekdays.ts";

test.each([
  ["mon,wed,fri", [1, 3, 5]],
  [" Tues; Thursday ", [2, 4]],
  ["Mon – Thu", [1, 2, 3, 4]],
  ["fri-mon, sat", [1, 5, 6, 7]],
])("reads %j", (text, days) => expect(parseWeekdays(text)).toEqual(days));

test.each(["", "t", "1,2", "mon-", "mon-tue-wed", "someday"])("refuses %j", (text) => {
  expect(() => parseWeekdays(text)).toThrow("is not a list of days");
});
