# One worker and one queue need no partitions.
matching.numTaskqueueReadPartitions:
  - value: 1
matching.numTaskqueueWritePartitions:
  - value: 1

# So that a burn-in can use the search attributes as soon as the app has registered them.
system.forceSearchAttributesCacheRefreshOnRead:
  - value: true
