// The frames of one view, as saving/snapshots.py has packed them.

export class Recording {
  constructor(/** @type {ArrayBuffer} */ content) {
    const textLength = new DataView(content).getUint32(0, true);
    const [index, ...texts] = new TextDecoder().decode(new Uint8Array(content, 4, textLength)).split("\n");
    this.index = JSON.parse(index);
    this.texts = texts;

    const bytes = new Uint8Array(content, 4 + textLength);
    const count = bytes.length / 4;
    const bits = new Uint32Array(count);
    for (let n = 0, last = 0; n < count; n++) {
      const step = bytes[n] | (bytes[count + n] << 8) | (bytes[2 * count + n] << 16) | (bytes[3 * count + n] << 24);
      bits[n] = last = (last + step) | 0;
    }
    let end = 0;
    const floats = new Float32Array(bits.buffer);
    this.arrays = this.index.lengths.map((length) => floats.subarray(end, (end += length)));
  }

  /** The number of that frame's piece, or null. Frames that have the same piece share it. */
  find(frame, name) {
    return this.index.frames[frame][this.index.names[name]] ?? null;
  }

  /** The value of the first of these pieces that the frame has. */
  read(frame, ...names) {
    const piece = names.map((name) => this.find(frame, name)).find((each) => each !== null);
    return JSON.parse(this.texts[this.index.pieces[piece][0]]);
  }

  /** All arrays of a piece, end to end. */
  points(frame, name) {
    const arrays = this.index.pieces[this.find(frame, name)].slice(1).map((n) => this.arrays[n]);
    const points = new Float32Array(arrays.reduce((sum, { length }) => sum + length, 0));
    let end = 0;
    for (const array of arrays) points.set(array, (end += array.length) - array.length);
    return points;
  }
}
