"""From a study to results, sentences and tables. The pages and the report both show these."""
