package dev.hotpath.internal.instrument.mongodb;

import com.mongodb.MongoClientSettings;
import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.record.read.Warnings;
import java.lang.reflect.Method;
import org.springframework.util.ReflectionUtils;

/** Warns of each client of one of MongoDB's drivers that was made without our listener. */
public final class UnmeasuredMongoClients extends BeanHook<Object> {

  private final MongoSettingsBeans settingsBeans;

  public UnmeasuredMongoClients(
      Class<?> clientType, MongoSettingsBeans settingsBeans, Warnings warnings) {
    super(
        clientType,
        () -> warnings,
        new NotMeasured(
            MongoSettingsBeans.NOT_MEASURED,
            "The commands of the MongoDB client '%s' are not measured"));
    this.settingsBeans = settingsBeans;
  }

  /** Neither driver's API gives a client's settings, but both of their implementations do. */
  @Override
  protected void change(Object client, String name) {
    Method getter = ReflectionUtils.findMethod(client.getClass(), "getSettings");
    if (getter != null
        && getter.trySetAccessible()
        && ReflectionUtils.invokeMethod(getter, client) instanceof MongoClientSettings settings
        && !settingsBeans.isMeasured(settings)) {
      warn(
          name,
          "a client takes no listener once it is made. Make it from a MongoClientSettings bean.");
    }
  }
}
