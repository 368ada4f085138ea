package dev.hotpath.internal.instrument.hibernate;

import dev.hotpath.internal.instrument.hook.PrivateFields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.RepeatFields;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.hibernate.engine.FetchTiming;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.metamodel.mapping.ManagedMappingType;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.DelegatingQueryOptions;
import org.hibernate.sql.results.spi.LoadContexts;
import org.jspecify.annotations.Nullable;

/** The associations of one session factory, as its mapping declares them. */
final class Associations {

  /** What makes Hibernate load something on its own. */
  enum Trigger {
    COLLECTION,
    PROXY,
    EAGER,
    UNIQUE_KEY,
    /** The application asks for an entity by its id. */
    FIND
  }

  /**
   * @param owner the entity that declares it
   * @param entity a collection's owner, or else the target
   * @param collection absent from an association to one entity
   */
  record Association(
      String name,
      EntityPersister owner,
      String entity,
      boolean eager,
      boolean byUniqueKey,
      @Nullable CollectionPersister collection) {

    Row.Builder toRow() {
      return Row.builder()
          .put(RepeatFields.ASSOCIATION, name)
          .put(RepeatFields.ENTITY, entity)
          .put(RepeatFields.EAGER, eager)
          .put(RepeatFields.COLLECTION, collection != null)
          .put(RepeatFields.BY_UNIQUE_KEY, byUniqueKey ? Boolean.TRUE : null);
    }
  }

  private record Key(Trigger trigger, String name) {}

  /** A version of Hibernate that lacks these is not hooked. */
  final Field states =
      PrivateFields.find(LoadContexts.class, "jdbcValuesSourceProcessingStateStack");

  final Field delegate = PrivateFields.find(DelegatingQueryOptions.class, "queryOptions");

  private final Map<Key, Set<Association>> byTrigger = new HashMap<>();
  private final Map<EntityPersister, List<Association>> collections = new HashMap<>();

  Associations(SessionFactoryImplementor factory) {
    factory
        .getMappingMetamodel()
        .forEachEntityDescriptor(
            entity -> {
              collections.put(entity, new ArrayList<>());
              entity.forEachAttributeMapping(
                  attribute -> {
                    EntityPersister owner =
                        attribute.findContainingEntityMapping().getEntityPersister();
                    add(entity, owner, shortName(owner.getEntityName()), attribute);
                  });
            });
  }

  /** The name is a collection's role, a table for a unique key, or else an entity's name. */
  Set<Association> loadedBy(Trigger trigger, String name) {
    return byTrigger.getOrDefault(new Key(trigger, name), Set.of());
  }

  /** Those that a session keeps under their owner's id. */
  List<Association> collectionsOf(EntityPersister entity) {
    return collections.getOrDefault(entity, List.of());
  }

  private void add(
      EntityPersister entity, EntityPersister owner, String path, AttributeMapping attribute) {
    String name = path + "." + attribute.getAttributeName();
    boolean eager = attribute.getMappedFetchOptions().getTiming() == FetchTiming.IMMEDIATE;
    if (attribute instanceof PluralAttributeMapping plural) {
      CollectionPersister persister = plural.getCollectionDescriptor();
      Association association =
          new Association(name, owner, shortName(owner.getEntityName()), eager, false, persister);
      index(Trigger.COLLECTION, persister.getRole(), association);
      if (plural.getKeyDescriptor().getTargetPart() instanceof EntityIdentifierMapping) {
        Objects.requireNonNull(collections.get(entity)).add(association);
      }
      if (plural.getElementDescriptor() instanceof EmbeddableValuedModelPart element) {
        addAll(entity, owner, name, element.getEmbeddableTypeDescriptor());
      }
    } else if (attribute instanceof ToOneAttributeMapping toOne) {
      EntityPersister target = toOne.getEntityMappingType().getEntityPersister();
      boolean byKey = !toOne.isReferenceToPrimaryKey();
      Association association =
          new Association(name, owner, shortName(target.getEntityName()), eager, byKey, null);
      if (byKey) {
        index(Trigger.UNIQUE_KEY, target.getMappedTableDetails().getTableName(), association);
      } else {
        index(eager ? Trigger.EAGER : Trigger.PROXY, target.getEntityName(), association);
      }
    } else if (attribute instanceof EmbeddableValuedModelPart embedded) {
      addAll(entity, owner, name, embedded.getEmbeddableTypeDescriptor());
    }
  }

  private void addAll(
      EntityPersister entity, EntityPersister owner, String path, ManagedMappingType embeddable) {
    embeddable.forEachAttributeMapping(attribute -> add(entity, owner, path, attribute));
  }

  private void index(Trigger trigger, String name, Association association) {
    byTrigger
        .computeIfAbsent(new Key(trigger, name), key -> new LinkedHashSet<>())
        .add(association);
  }

  private static String shortName(String entity) {
    return entity.substring(Math.max(entity.lastIndexOf('.'), entity.lastIndexOf('$')) + 1);
  }
}
