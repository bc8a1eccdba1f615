// Drafts on the phone, in IndexedDB, which plain HTTP allows too.
//
// A draft is {id, user, url, tag, state, fields, takenAt, problems}. Its state is "editing", then "waiting" once
// Save gives it a UUID for its id, and "refused" if the server will not have it. Its photos are stored apart, so
// that typing does not write them again.

let opening;

function database() {
  opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("lineshaft-drafts", 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("drafts", { keyPath: "id" });
      request.result.createObjectStore("photos");
    };
    request.onsuccess = () => {
      request.result.onclose = () => (opening = undefined); // phones drop it while the camera is open
      resolve(request.result);
    };
    request.onerror = () => reject(request.error);
  });
  return opening;
}

async function transact(mode, work) {
  const transaction = (await database()).transaction(["drafts", "photos"], mode, { durability: "strict" });
  const request = work(transaction.objectStore("drafts"), transaction.objectStore("photos"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request?.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export async function draftsOf(user) {
  const all = await transact("readonly", (drafts) => drafts.getAll());
  return all.filter((draft) => draft.user === user).sort((a, b) => a.takenAt - b.takenAt);
}

export const photosOf = async (draft) => (await transact("readonly", (_, photos) => photos.get(draft.id))) ?? [];

/** Stores it, with its photos if they are given, and drops it from under a former id: all or nothing. */
export function keep(draft, files, formerId) {
  return transact("readwrite", (drafts, photos) => {
    if (formerId) [drafts, photos].forEach((store) => store.delete(formerId));
    if (files) photos.put(files, draft.id);
    drafts.put(draft);
  });
}

export const forget = (draft) => transact("readwrite", (...stores) => stores.forEach((store) => store.delete(draft.id)));

/** In seconds. The server takes this from its own time, so the phone's clock need not be set right. */
export const ageOf = (draft) => Math.max(0, Date.now() - draft.takenAt) / 1000;

/** Version 4. crypto.randomUUID exists only over HTTPS. */
export function newUuid() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
