package dev.hotpath.internal.instrument.redis;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Warnings;
import io.lettuce.core.AbstractRedisClient;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;

/** Adds the listener to each Lettuce client that is a bean. */
public final class LettuceClients extends BeanHook<AbstractRedisClient> {

  static final String NOT_MEASURED = "redis-not-measured";

  private final Warnings warnings;
  private final RedisCommandListener listener;
  private final Set<AbstractRedisClient> measured =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  public LettuceClients(Recorder recorder) {
    super(
        AbstractRedisClient.class,
        recorder::warnings,
        new NotMeasured(NOT_MEASURED, "The commands of the Redis client '%s' are not measured"));
    this.listener = new RedisCommandListener(recorder);
    this.warnings = recorder.warnings();
  }

  @Override
  protected void change(AbstractRedisClient client, String name) {
    if (measured.add(client)) {
      RelaxedTimeouts.keepIn(client, warnings);
      client.addListener(listener);
    }
  }
}
