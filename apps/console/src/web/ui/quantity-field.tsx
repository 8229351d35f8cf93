import { parseQuantity, RigdeckError, type Unit } from "@rigdeck/protocol";
import { DraftField, type DraftFieldProps } from "./draft-field.tsx";

interface Range {
  min: number;
  max: number;
  /** Hz and µV take prefixes, as in `7,5 kHz`. Any other unit may be typed after a plain number. */
  unit?: Unit | "ms" | "s" | "min";
  whole?: boolean;
}

function parseWithin(text: string, { min, max, unit = "", whole }: Range): number {
  const range = `${whole ? "a whole number" : "a number"} from ${min} to ${max} ${unit}`.trimEnd();
  let value: number;
  try {
    const plain = unit === "ms" || unit === "s" || unit === "min";
    value = plain ? parseQuantity(text.trim().replace(unit, "")) : parseQuantity(text, unit);
  } catch (cause) {
    const ambiguous = cause instanceof RigdeckError && cause.message.includes("could mean");
    throw ambiguous ? cause : new RigdeckError("bad-value", `Type ${range}.`, { cause });
  }
  if (value < min || value > max || (whole && !Number.isInteger(value))) {
    throw new RigdeckError("bad-value", `Type ${range}.`);
  }
  return value;
}

interface QuantityFieldProps extends DraftFieldProps<number>, Range {
  value: number | null;
  /** If given, an empty field is allowed and calls this. */
  onClear?(): unknown;
}

/** Takes `7.5k`, `7,5 kHz` and `7500` alike, and names its range otherwise. */
export function QuantityField(props: QuantityFieldProps) {
  const { value, unit, onCommit, onClear, className = "w-28" } = props;
  return (
    <DraftField
      {...props}
      className={className}
      text={value === null ? "" : String(Number(value.toPrecision(7)))}
      suffix={value === null && onClear ? " " : unit}
      parse={(text) => (onClear && text.trim() === "" ? null : parseWithin(text, props))}
      onCommit={(next) => (next === null ? onClear?.() : onCommit(next))}
    />
  );
}
