// Large parts of a scene are sent once and named by a token afterwards. They are kept here, outside
// any one viewer, so that they outlive a change of tab or page.

const heldParts = new Map();

function unpack(text, Type) {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Type(bytes.buffer);
}

function flagged(points, total) {
  const flags = new Uint8Array(total);
  for (const point of points) flags[point] = 1;
  return points.length ? { flags, count: points.length } : null;
}

const DECODERS = {
  cloud: (body) => ({
    ...makeCloud(unpack(body.points, Uint32Array), unpack(body.coordinates, Float32Array), body.axes),
    scales: body.scales,
  }),
  colours: (body) => ({
    ...body,
    codes: unpack(body.codes, Uint8Array),
    pixels: Int32Array.from(body.palette, pixelOf),
  }),
  labels: (body) => body,
  chosen: (body) => flagged(unpack(body.points, Uint32Array), body.total),
  sprites: async (body) => {
    const image = await createImageBitmap(new Blob([unpack(body.png, Uint8Array)]));
    const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
    pen.drawImage(image, 0, 0);
    const sheet = new Int32Array(pen.getImageData(0, 0, image.width, image.height).data.buffer);
    return { cell_width: body.cell_width, cell_height: body.cell_height, sheet, stride: image.width };
  },
};

// The decoded parts by name, or null if one of them never arrived.
async function receiveParts(viewerName, parts) {
  const pending = Object.entries(parts).map(([name, { token, body }]) => {
    const slot = `${viewerName}/${name}`;
    if (body !== undefined) heldParts.set(slot, { token, value: DECODERS[name](body) });
    return [name, heldParts.get(slot), token];
  });
  if (pending.some(([, held, token]) => held?.token !== token)) return null;
  return Object.fromEntries(await Promise.all(pending.map(async ([name, held]) => [name, await held.value])));
}
