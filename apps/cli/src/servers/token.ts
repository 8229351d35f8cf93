import { createToken, type Role } from "@rigdeck/console";
import { parseDuration } from "@rigdeck/protocol";
import { UsageError } from "../terminal/failure.ts";
import { printJson, warn } from "../terminal/output.ts";
import { surroundings, userName } from "./surroundings.ts";

interface Options {
  data: string;
  role: Role;
  name?: string;
  expires?: string;
  json?: boolean;
}

export function runTokenCreate({ data, role, name = userName(), expires, json }: Options): void {
  if (!/^\P{Cc}{1,100}$/u.test(name.trim())) throw new UsageError("--name must have 1 to 100 characters.");
  const expiresUtcMs =
    expires === undefined ? undefined : Date.now() + Math.round(parseDuration(expires) * 1000);
  const { token, isNewLab } = createToken(
    { ...surroundings, dataFolder: data },
    { name: name.trim(), role },
    expiresUtcMs,
  );
  if (isNewLab) warn(`${data} held no lab yet, so the token is for the one that a console will start there.`);
  if (json) printJson({ token });
  else console.log(token);
}
