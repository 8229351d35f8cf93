import { channelSettings, type RigDetail, type Settings } from "@rigdeck/protocol";

/**
 * A rig's settings with each of its channels spelt out. A file or preset is merged into the settings that it
 * meets, so one that left a channel out would not put that channel back to its defaults.
 */
export function withEveryChannel({ settings, channels }: RigDetail): Settings {
  const spelt = channels.map(({ name }) => [name, channelSettings(settings, name)]);
  return { ...settings, channels: { ...settings.channels, ...Object.fromEntries(spelt) } };
}
