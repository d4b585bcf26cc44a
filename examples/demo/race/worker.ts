import { type FrameOrder, Runner, type Setup } from "./runner.ts";

let runner: Runner;

self.onmessage = ({ data }: MessageEvent<Setup | FrameOrder>): void => {
  if ("scene" in data) {
    runner = new Runner(data);
    self.postMessage("ready");
  } else {
    const result = runner.runFrame(data);
    self.postMessage(result, { transfer: [result.events.buffer, result.colours.buffer] });
  }
};
