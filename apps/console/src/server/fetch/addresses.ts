// Shared with the pages, so it imports nothing of the server's.

const escaped = (path: string) => path.split("/").map(encodeURIComponent).join("/");

export const sessionFileUrl = (id: string, path: string) => `/api/sessions/${id}/files/${escaped(path)}`;
export const sessionZipUrl = (id: string) => `/api/sessions/${id}/zip`;
export const exportFileUrl = (id: string, path: string) => `/api/exports/${id}/files/${escaped(path)}`;
export const exportZipUrl = (id: string) => `/api/exports/${id}/zip`;

/** A name that every system takes for a file or folder. */
export const plainName = (name: string) =>
  name
    .replace(/[^\p{L}\p{N}\p{M}_.+-]+/gu, "_")
    .slice(0, 60)
    .replace(/^[.-]+|\.+$/g, "") || "session";
