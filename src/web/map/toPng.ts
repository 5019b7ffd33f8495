/** Twice the picture's size, unless that passes what every browser's canvas can hold. */
const SCALE = 2;
const MAX_SIDE = 16_384;
const MAX_PIXELS = 4096 ** 2;

export async function toPng(svg: Blob): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(svg);
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const { naturalWidth: width, naturalHeight: height } = image;
  const scale = Math.min(SCALE, MAX_SIDE / Math.max(width, height), Math.sqrt(MAX_PIXELS / (width * height)));
  const pixels = (length: number) => Math.max(1, Math.floor(length * scale));
  const canvas = new OffscreenCanvas(pixels(width), pixels(height));
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: "image/png" });
}
