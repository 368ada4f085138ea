package dev.hotpath.internal.instrument.mongodb;

import com.mongodb.MongoClientSettings;
import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.record.Recorder;

/**
 * Adds the listener to the settings that Boot makes its clients from. Boot's customizer for this is
 * in another package in each of its versions.
 */
public final class MongoSettingsBeans extends BeanHook<MongoClientSettings> {

  static final String NOT_MEASURED = "mongodb-not-measured";

  private final MongoCommandListener listener;

  public MongoSettingsBeans(Recorder recorder) {
    super(
        MongoClientSettings.class,
        recorder::warnings,
        new NotMeasured(
            NOT_MEASURED,
            "The commands of MongoDB clients with the settings '%s' are not measured"));
    this.listener = new MongoCommandListener(recorder);
  }

  @Override
  protected Object wrap(MongoClientSettings settings, String name) {
    return isMeasured(settings)
        ? settings
        : MongoClientSettings.builder(settings).addCommandListener(listener).build();
  }

  boolean isMeasured(MongoClientSettings settings) {
    return settings.getCommandListeners().contains(listener);
  }
}
