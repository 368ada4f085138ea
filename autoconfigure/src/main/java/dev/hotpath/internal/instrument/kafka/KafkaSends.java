package dev.hotpath.internal.instrument.kafka;

import dev.hotpath.internal.instrument.hook.Wrappers;
import dev.hotpath.internal.instrument.messaging.SentMessages;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.core.ProducerPostProcessor;

/** Times each record from {@code send} until the broker has acknowledged it. */
public final class KafkaSends<K, V> implements ProducerPostProcessor<K, V> {
  private final OutgoingCalls calls;

  public KafkaSends(SentMessages messages) {
    this.calls = messages.calls();
  }

  /**
   * The wrapper is generated, because the methods of a producer differ between Kafka's versions.
   */
  @Override
  @SuppressWarnings("unchecked")
  public Producer<K, V> apply(Producer<K, V> producer) {
    // A factory that does not list its post-processors may have been given several of ours.
    if (Wrappers.handlerOf(producer) != null) {
      return producer;
    }
    return Wrappers.ofInterface(
        Producer.class,
        producer,
        (method, arguments) ->
            method.getName().equals("send")
                ? send(
                    producer,
                    (ProducerRecord<K, V>) arguments[0],
                    arguments.length > 1 ? (Callback) arguments[1] : null)
                : Wrappers.forward(producer, method, arguments));
  }

  private Future<RecordMetadata> send(
      Producer<K, V> producer, @Nullable ProducerRecord<K, V> record, @Nullable Callback callback) {
    OutgoingCall call = record == null ? null : calls.enter("kafka send " + record.topic());
    if (call == null) {
      return producer.send(record, callback);
    }
    call.allowPipelining();
    call.startAsync();
    try {
      return producer.send(
          record,
          (metadata, failure) -> {
            // First, so that a caller that waits for the answer is still seen to be waiting.
            call.endOnce(failure);
            if (callback != null) {
              callback.onCompletion(metadata, failure);
            }
          });
    } catch (Throwable failure) {
      call.endOnce(failure);
      throw failure;
    } finally {
      call.handOver();
    }
  }
}
