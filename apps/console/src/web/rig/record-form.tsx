import type { RigStatus } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { clsx } from "clsx";
import { Circle, Crosshair } from "lucide-react";
import { api } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { Fact } from "../ui/labelled.tsx";
import { diskTimeLeft } from "./figures.ts";
import { LABEL_FIELDS, startRequestOf } from "./labels.ts";
import { whyBoardIsBusy } from "./reasons.ts";

interface RecordFormProps {
  status: RigStatus;
  controlReason: string | undefined;
  hidden: boolean;
}

/** Record is one click. The labels stand beside it, so that nobody has to be asked for them. */
export function RecordForm({ status, controlReason, hidden }: RecordFormProps) {
  const start = useMutation({
    mutationFn: async (form: FormData) =>
      api.rig.start.mutate({ rig: status.rig, ...startRequestOf(form), armed: form.has("armed") }),
  });
  return (
    <form
      aria-label="Next recording"
      hidden={hidden}
      className="grid min-h-13 grid-cols-4 items-center gap-2 px-3 py-2 md:flex"
      onSubmit={(event) => {
        event.preventDefault();
        start.mutate(new FormData(event.currentTarget, (event.nativeEvent as SubmitEvent).submitter));
      }}
    >
      <Button
        type="submit"
        variant="primary"
        busy={start.isPending}
        disabledReason={controlReason ?? whyBoardIsBusy(status.state)}
        className="md:w-22"
      >
        {!start.isPending && <Circle className="size-2.5! fill-[#e5484d] stroke-[#e5484d]" />}
        Record
      </Button>
      <Button
        type="submit"
        name="armed"
        icon={Crosshair}
        tooltip="Record only around triggers, as set in the Trigger tab"
        disabledReason={controlReason ?? whyBoardIsBusy(status.state)}
      >
        Arm
      </Button>
      {LABEL_FIELDS.map(({ label, ...field }) => (
        <input
          key={field.name}
          {...field}
          aria-label={label}
          placeholder={label}
          className={clsx("field", field.name === "notes" ? "col-span-2 md:w-72" : "md:w-40")}
        />
      ))}
      <input
        name="duration"
        aria-label="Duration"
        placeholder="Duration"
        title="Like 90s, 15m or 12h. With none, it records until stopped."
        className="field md:w-28"
      />
      <dl className="ml-auto shrink-0 text-right">
        <Fact name="Disk time left">{diskTimeLeft(status)}</Fact>
      </dl>
    </form>
  );
}
