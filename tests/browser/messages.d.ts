// What Python sends, and what the scripts share. Only the type check reads this.

declare const Bokeh: any;
declare module "pmdft/constants";

/** An entry of the history: a link, and how the visitor's file is read and fitted. */
interface Place {
  query: string | null;
  file: { key: string; memo: string } | null;
}

/** The page around a dashboard. */
interface Host {
  query: string | null;
  address: string;
  shelf: Shelf | null;
  follow(place: Place, step: any, isConfirmed: boolean): void;
  onTravel(arrive: (place: Place) => void): void;
  reveal(): void;
  recover(): string;
}
interface Window {
  pmdftPage?: Host;
  pmdftShelf?: Shelf;
}

/** Where a page of its own keeps the visitor's files for its next load. */
interface Shelf {
  take(): Promise<Kept>;
  put(files: Kept): void;
  followAddress(): void;
  secure(): Promise<void>;
}
type Note = { key: string; name: string; memo: string };
type Shelved = Note & { content: Promise<ArrayBuffer> | ArrayBuffer };
type Role = "upload" | "waiting" | "earlier"; // shown, not drawn until it reads, and the one that Undo brings back
type Kept = Partial<Record<Role, Shelved>>;

/** What the controls under “Your data” do. */
interface Actions {
  command(name: string, value: unknown): void;
  leave(command: string): void;
  undo(): void;
}

/** One dashboard's parts. No script keeps any of them at its top level, so that several can share a page. */
interface Board {
  root: HTMLElement;
  host: Host;
  server: import("pmdft/connection").Connection;
  look: import("pmdft/look").Look;
  notify(texts: string[]): void;
}

type Pen = { color: string; dash: number[]; width: number; marker: string; opacity: number };
type Key = Pen & { id: string; text: string; pin: string };
type Refusal = { functional: string; reason: string };
type Axis = { label: string; unit: string; range: [number, number]; log: boolean };
type Tag = { text: string; x: number; y: number; color: string; functional: string; align: string };
type Curve = Pen & { label: string; series: string; functional: string; pinned: boolean; guide: boolean } & {
  [column in "x" | "y" | "error"]: any; // its start and end in the frame's `points`, until it is unpacked
};
type Plot = { id: string; title: string; help: string; x: Axis; y: Axis; locked: boolean; digest?: string } & {
  curves: Curve[];
  tags: Tag[];
  notes: Record<string, string>[]; // as each reads in a functional's column, and under "" in the overlay
  refusals: Refusal[];
};

interface Frame {
  answered: Record<string, number>;
  state: Record<string, string>;
  query: string;
  plots: Record<string, Plot>;
  points: Float64Array;
  order: string[];
  columns: string[]; // the functionals that have one each, or "" for the overlay
  progress: number | null;
  unfinished: string[];
  data: string; // the edition of the upload
  painted?: string[]; // its parts that a reel has already put on the screen
  passing?: boolean; // whether it comes from a reel
  legend: Key[];
  notices: string[];
  explanation: string;
  warning: string;
  permittivity: string;
  balance: string;
  under_more: string;
  inviting: boolean;
  preset: { label: string; note: string } | null;
  numbers: any;
  sketch: any;
  lesson: any;
  upload: any;
  waiting: any;
  kept: Record<Role, Note | null>;
  remaining: string;
}

/** A frame of a reel. It lacks what is a visitor's own, and its unfinished plots. */
type Passing = Omit<Frame, "answered" | "query" | "notices" | "preset" | "lesson" | "waiting" | "kept"> & {
  digests: Record<string, string>;
  presets: string[];
};
