# Writes the files of this folder: Rscript make.R. They were made with R 4.5.3.
library(Matrix)

ids <- c("101", "205", "307", "412", "518")
ring <- matrix(0, 5, 5, dimnames = list(ids, ids))  # 518 has no links.
ring[cbind(1:4, c(2:4, 1))] <- c(1, 2, 3, 4)
both <- ring + t(ring)
by_column <- as(ring, "CsparseMatrix")
symmetric <- forceSymmetric(as(both, "CsparseMatrix"))
saveRDS(list(
  rows_named = `colnames<-`(ring, NULL),
  frame = data.frame(ring),
  by_column = by_column,
  by_row = as(by_column, "RsparseMatrix"),
  triplets = as(by_column, "TsparseMatrix"),
  full = Matrix(ring, sparse = FALSE),
  upper = symmetric,
  lower = t(symmetric),
  full_symmetric = Matrix(both, sparse = FALSE),
  pattern = as(by_column, "nMatrix"),
  logical = by_column > 0
), "matrices.rds")

size <- 6000
names <- c("Zoë \"Z\"", paste0("u", 2:size))
saveRDS(sparseMatrix(c(1, 2), c(2, size), x = c(0.5, 2), dims = c(size, size), symmetric = TRUE,
                     dimnames = list(names, names)), "large_sparse.rds", compress = "xz")

columns <- data.frame(down = 3:1, across_zero = 1:-1, long = 3000000002:3000000000,
                      deferred = as.character(c(7L, NA, 9L)), decimals = as.character(c(0.1 + 0.2, NA, 2)),
                      text = c("NA", NA, iconv("Zoë", "UTF-8", "latin1")), yes = c(TRUE, NA, FALSE),
                      level = addNA(factor(c("b", NA, "a"))), sorted = sort(c(2.5, 1, 3)),
                      day = as.Date(c(19000, 1e9, Inf)))
columns$friends <- list(c("a", NA, "b"), factor(c("y", "x")), NULL)
columns$inner <- data.frame(a = 1:3, b = 1:3, c = 1:3)
trial <- data.frame(arm = c(0, 1, 1), outcome = c(2.5, 3, 4), row.names = c(101L, 205L, 307L))
links <- data.frame(V1 = c(11, 11, 12, 13, 13, 14, 15), V2 = c(12, 13, 13, 14, 15, 15, 16))
saveRDS(list(
  columns = columns,
  ids_as_row_names = trial,
  filtered = data.frame(code = c(3, 1, 2), arm = c(0, 1, 1))[c(3, 1), ],
  filtered_links = links[-2, ],
  text_matrix = matrix(c("a", "b", NA, "c"), 2, dimnames = list(c("x", NA), c("from", "to")))
), "frames.rds")

edges <- data.frame(from = c("a", "b"), to = c("b", "c"))
bytes <- as.raw(1:3)
compiled <- compiler::cmpfun(function(x, ...) { for (i in x) if (i > 1) print(function(y) y + i); x ~ i })
model <- lm(mpg ~ wt, mtcars[1:4, c("mpg", "wt")])
place <- new.env(parent = as.environment("package:stats"))
delayedAssign("later", stop("never run"), assign.env = place)
others <- list(sum, `if`, quote(a + b), expression(1), 1i, new("externalptr"), asNamespace("base"), 1:1e9)
suppressWarnings(save(bytes, compiled, model, place, others, edges, file = "workspace.RData"))
