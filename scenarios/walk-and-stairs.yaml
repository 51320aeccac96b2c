# The classifier is trained on three other trials of the same synthetic subject, and then decides on this one as it streams.
version: 2
name: Telling walking from stairs
signal:
  synth:
    muscles: [tibialis-anterior, gastrocnemius-medialis, vastus-lateralis, biceps-femoris]
    activity: [walk 8s, stairs-up 6s, walk 4s, stairs-down 6s]
pipeline: { set: HuF, classifier: svm, vote: 3 }
expect:
  accuracy: { min: 75% }
  worst_class_accuracy: { min: 60% }
  decision_delay: { max: 1s }
