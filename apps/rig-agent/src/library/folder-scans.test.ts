import { Scanner } from "@rigdeck/formats";
import { expect, test, vi } from "vitest";
import { record } from "../../../../packages/formats/src/testing/fixtures.ts";
import { FolderScans } from "./folder-scans.ts";

test("a scan leaves the disk to a writer that is behind, and goes on once it has caught up", async () => {
  const load = { recording: true, backlogSeconds: 3 };
  const scanner = new Scanner();
  const call = {
    start: async (request) => scanner.start(request),
    nextPage: vi.fn(scanner.nextPage.bind(scanner)),
  };
  const scans = new FolderScans(
    () => load,
    () => ({ call, end() {} }),
  );
  const { folder, path } = record([[0, 600]]);
  await scans.start({ scanId: "scan", path: folder, knownStamps: [] });
  expect(await scans.nextPage("scan")).toMatchObject({ text: "", done: false });
  expect(call.nextPage).not.toHaveBeenCalled();

  load.backlogSeconds = 0;
  let text = "";
  for (let done = false; !done; ) {
    const page = await scans.nextPage("scan");
    text += page.text;
    done = page.done;
  }
  expect(JSON.parse(text.split("\n")[0]).finding).toMatchObject({ path, facts: { samples: 600 } });
});
