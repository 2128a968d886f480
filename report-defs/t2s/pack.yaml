title: T2S data warehouse
