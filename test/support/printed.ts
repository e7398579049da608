/** Waits until a server's stderr matches, and gives the match. Fails with all that it printed if it ends first. */
export function printed(child, pattern) {
  return new Promise((resolve, reject) => {
    let text = "";
    child.stderr.setEncoding("utf8").on("data", (more) => {
      text += more;
      const match = pattern.exec(text);
      if (match) resolve(match);
    });
    child.on("error", reject).on("close", () => reject(new Error(`${child.spawnfile} ended early:\n${text}`)));
  });
}
