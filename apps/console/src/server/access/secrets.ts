import { createHash, randomBytes } from "node:crypto";

/** 192 random bits. The prefix tells a person, or a scanner for leaked secrets, what it is. */
export const newSecret = (prefix: string) => `${prefix}_${randomBytes(24).toString("hex")}`;

/** What is stored of a secret. Secrets are random and long, so a slow hash would add nothing. */
export const hashSecret = (secret: string) => createHash("sha256").update(secret).digest("hex");
