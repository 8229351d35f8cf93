import { MAX_PASSWORD_LENGTH, MIN_PASSWORD_LENGTH } from "../../server/access/fields.ts";
import { LabelledInput } from "../ui/labelled.tsx";

const FIELD = { type: "password", required: true, autoComplete: "new-password" };

export function NewPasswordFields({ autoFocus }: { autoFocus?: boolean }) {
  return (
    <>
      <LabelledInput
        {...FIELD}
        label="New password"
        name="password"
        minLength={MIN_PASSWORD_LENGTH}
        placeholder={`${MIN_PASSWORD_LENGTH} to ${MAX_PASSWORD_LENGTH} characters`}
        autoFocus={autoFocus}
      />
      <LabelledInput {...FIELD} label="The same again" name="repeated" />
    </>
  );
}

/** A form's fields as the console takes them. Fails if the password was typed in two ways. */
export function confirmed({ repeated, ...fields }: Record<string, unknown>): object {
  if (repeated !== fields.password) throw new Error("The two passwords differ: type them again.");
  return fields;
}
