// Files that the user chooses or drops. Each is sent once, and is then known as { name, upload }.
(({ byId, flag, make, say, hush, sendFile, inputs }) => {
  // The server checks the size again.
  function refusal({ name, size }) {
    const limit = inputs.defaults().max_file_bytes;
    const megabytes = (bytes) => Math.ceil(bytes / 1e6).toLocaleString("en");
    return size > limit && `${name} is ${megabytes(size)} MB; the limit is ${megabytes(limit)} MB.`;
  }

  // None, with a message, unless all can be read.
  async function readFiles(files) {
    const refusals = files.map(refusal).filter(Boolean);
    const send = async (file) => {
      const refuse = (lines) => void refusals.push(`${file.name} was not read. ${lines.join(" ")}`);
      const content = await file.arrayBuffer().catch(() => refuse(["It may be a folder, or in use."]));
      return { name: file.name, upload: content && (await sendFile(content, refuse)) };
    };
    hush("upload-failed");
    say("sending", "info", ["Sending the files…"]);
    const sent = refusals.length ? [] : await Promise.all(files.map(send));
    hush("sending");
    say("upload-failed", "error", refusals, { Close: () => hush("upload-failed") });
    return refusals.length ? [] : sent;
  }

  // Puts a file input in a hidden element, for a button to click.
  function filePicker(id, multiple, receive) {
    const input = make("input", { type: "file", multiple });
    input.addEventListener("change", async () => {
      const files = await readFiles([...input.files]);
      // Emptied, so that the same file can be chosen again.
      input.value = "";
      if (files.length) receive(files);
    });
    byId(id).append(input);
    return input;
  }

  // Files may be dropped anywhere. The browser would otherwise leave the page to show one.
  function onDrop(receive) {
    for (const type of ["dragover", "dragleave", "drop"]) {
      document.addEventListener(type, async (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        flag("dragging", type === "dragover");
        const files = type === "drop" ? await readFiles([...event.dataTransfer.files]) : [];
        if (files.length) receive(files);
      });
    }
  }

  Object.assign(rackplan, { filePicker, onDrop });
})(rackplan);
