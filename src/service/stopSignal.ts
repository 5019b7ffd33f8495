/**
 * Aborts when the process is asked to stop, or when the `uncross serve` that started it has died. A second
 * signal changes nothing: npm passes on a Ctrl-C that the terminal has delivered already.
 */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const event of ["SIGINT", "SIGTERM", "SIGHUP", "disconnect"]) process.on(event, () => stop.abort());
  process.channel?.unref();
  if (process.send && !process.connected) stop.abort();
  return stop.signal;
}
